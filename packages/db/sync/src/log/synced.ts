import { HashloomError, type SyncedOptions } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff } from '../flow/scope.ts'
import type { Fault } from '../stream/frames.ts'
import type { Peer } from './peer.ts'
import type { Roster } from './roster.ts'
import { refusalText, standingOf } from './standing.ts'
import { contentProblem, declinedText, refusedText } from './status.ts'

/** `idle` is a peer that cannot be asked, or whose last attempt failed. A fault is one that waiting does not mend. */
type Verdict = 'synced' | 'waiting' | 'idle' | Fault

/** What one call of `synced` waits for at each peer. */
class Goal {
  readonly #context: Context
  readonly #roster: Roster
  readonly #ticket: number
  /** Each peer's first answer. A peer that goes on writing cannot move the goal. */
  readonly answers: Map<Peer, readonly string[]> = new Map()
  /** The heads that a peer has to have. */
  ours: readonly string[] = []

  constructor(context: Context, roster: Roster) {
    this.#context = context
    this.#roster = roster
    this.#ticket = roster.ask()
  }

  async judge(peer: Peer): Promise<Verdict> {
    const { refusal } = peer
    // A guard may yet learn of this node's admission.
    if (refusal) return refusal.code === 'ERR_DENIED' ? 'idle' : { code: refusal.code, reason: refusedText(peer)! }
    if (peer.ignored) return 'idle'
    const verdict = await this.#received(peer)
    if (verdict !== 'synced') return verdict
    // Anybody who knows the address of a guarded log can claim that there is nothing new.
    if (
      (await this.#roster.exchanges
        .get(peer.id)
        ?.admitted()
        .catch(() => false)) === false
    )
      return 'idle'
    return this.ours.length === 0 ? verdict : this.#delivered(peer)
  }

  async #received(peer: Peer): Promise<Verdict> {
    const mute = peer.link === 'none' && !peer.announces
    if (peer.heads && (peer.answered >= this.#ticket || (mute && peer.member)) && !this.answers.has(peer)) {
      this.answers.set(peer, peer.heads)
    }
    const answer = this.answers.get(peer)
    const near = peer.member || this.#roster.isPaired(peer.id)
    if (!answer) return near && !mute && !peer.trouble ? 'waiting' : 'idle'
    const settled = async (heads: readonly string[]): Promise<Verdict | undefined> => {
      const { open, refused } = await standingOf(this.#context.replica, heads)
      if (open.length > 0) return undefined
      return refused[0] ? { code: refused[0].code, reason: refusalText(refused[0]) } : 'synced'
    }
    return (await settled(answer)) ?? (await settled(peer.heads!)) ?? (peer.trouble ? 'idle' : 'waiting')
  }

  async #delivered(peer: Peer): Promise<Verdict> {
    const { replica } = this.#context
    const { declined, heads } = peer
    const theirs: string[] = []
    for (const hash of heads!) if (await replica.has(hash)) theirs.push(hash)
    const rest = this.ours.filter((hash) => !theirs.includes(hash))
    const ancestry = rest.length > 0 ? await replica.ancestry(theirs) : undefined
    for (const hash of rest) {
      if (await ancestry!.has(hash)) continue
      if (declined && peer.declined) return { code: declined.code, reason: declinedText(peer)! }
      // One who cannot be asked shows what it has only by writing, so it is not waited for.
      return peer.link === 'none' && !(peer.member && peer.announces) ? 'idle' : 'waiting'
    }
    return 'synced'
  }

  /** As `judge`, where only a peer that also has all linked content will do. Undefined for one that keeps none. */
  async judgeKeeper(peer: Peer): Promise<Verdict | undefined> {
    const problem = contentProblem(peer)
    // One that was told before the question may be over.
    if (problem && (peer.refusal || peer.answered >= this.#ticket)) {
      return { code: peer.refusal?.code ?? peer.content?.code ?? 'ERR_UNSUPPORTED', reason: problem }
    }
    // Read first: a report that comes while the heads are judged may be of other heads.
    const { content } = peer
    const verdict = await this.judge(peer)
    if (verdict !== 'synced') return verdict
    if (peer.content !== content) return 'waiting'
    return content && (content.lacking === 0 ? verdict : 'waiting')
  }
}

/**
 * Asks the peers for their heads, and resolves when one peer's are applied and no other's are still on their way. So an
 * empty peer does not end the wait early, and one that lies or stalls does not make it endless. Rejects if every peer
 * has a fault. `finding` says whether further peers may be found at any moment, among those connected by some time.
 */
export async function synced(
  context: Context,
  roster: Roster,
  finding: (by: number) => boolean,
  { signal, mutual, content }: SyncedOptions = {},
): Promise<void> {
  signal?.throwIfAborted()
  const { replica, progress, retryDelay } = context
  if (content && !mutual) throw new HashloomError('ERR_INVALID', 'synced({ content: true }) needs mutual: true as well')
  const scope = context.scope.child()
  const abort = (): void => scope.end(signal!.reason)
  signal?.addEventListener('abort', abort)
  const changed = context.changed.listen(scope)
  const goal = new Goal(context, roster)
  const backoff = new Backoff(2 * retryDelay)
  const grace = context.timeout / 3
  try {
    if (mutual) goal.ours = await replica.heads()
    let [firstSynced, firstAnswered, firstWithoutKeeper] = [Infinity, Infinity, Infinity]
    for (let askAgain = performance.now() + backoff.next(); ; ) {
      // On a public network new peers connect all the time.
      const more = finding(firstAnswered)
      const peers = roster.all()
      const all = await Promise.all(peers.map((peer) => (content ? goal.judgeKeeper(peer) : goal.judge(peer))))
      const verdicts = all.filter((verdict) => verdict !== undefined)
      const now = performance.now()
      if (verdicts.some((verdict) => verdict !== 'waiting' && verdict !== 'idle'))
        firstAnswered = Math.min(firstAnswered, now)
      firstSynced = verdicts.includes('synced') ? Math.min(firstSynced, now) : Infinity
      const deadline = Math.max(firstSynced, progress.active) + grace
      const complete = !more && !verdicts.includes('waiting')
      if (firstSynced < Infinity && (complete || now >= deadline)) {
        // By then the peer has been announced, and is among `db.peers`.
        await context.started
        return progress.finish()
      }
      const [first] = verdicts
      if (!more && typeof first === 'object' && verdicts.every((verdict) => typeof verdict === 'object')) {
        throw new HashloomError(first.code, `${replica.address} cannot catch up: ${first.reason}`)
      }
      // A keeper starts to report a moment after it has opened the database.
      firstWithoutKeeper = all.length > 0 && verdicts.length === 0 ? Math.min(firstWithoutKeeper, now) : Infinity
      if (now - firstWithoutKeeper >= Math.min(grace, 8 * retryDelay)) {
        const reason = 'its entries are delivered, but no connected peer keeps the content that they link to'
        throw new HashloomError('ERR_UNSUPPORTED', `${replica.address}: ${reason}; node.keep(address) makes a keeper`)
      }
      if (now >= askAgain) {
        // OrbitDB tells what it has taken in only when asked, and pubsub may have lost the question or an answer.
        if (mutual) roster.ask()
        else if (peers.some((peer) => !goal.answers.has(peer)) || goal.answers.size === 0) roster.publisher?.ask()
        askAgain = now + backoff.next()
      }
      // Nothing rings when a search ends without finding this log, so that is looked at again.
      const look = (more && verdicts.length > 0) || firstWithoutKeeper < Infinity ? now + retryDelay / 25 : Infinity
      await changed.wait(scope, Math.min(deadline, askAgain, look) - now)
    }
  } catch (error) {
    scope.check()
    throw error
  } finally {
    signal?.removeEventListener('abort', abort)
    scope.end()
  }
}
