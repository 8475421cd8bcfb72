import { HashloomError, type Refusal, type SyncedOptions } from '@hashloom/interface'
import type { Context } from './context.ts'
import { Backoff } from './flow/scope.ts'
import type { Peer } from './peer.ts'
import type { Roster } from './roster.ts'
import { refusalText, standingOf } from './standing.ts'

/** `idle` is a peer that cannot be asked, or whose last attempt failed. */
type Verdict = 'synced' | 'waiting' | 'idle' | Refusal

/**
 * Asks the peers for their heads, and resolves when one peer's are applied and no other's are still on their way. So an
 * empty peer does not end the wait early, and one that lies or stalls does not make it endless. Rejects if every peer
 * has announced an entry that is refused for good.
 */
export async function synced(context: Context, roster: Roster, { signal, mutual }: SyncedOptions = {}): Promise<void> {
  signal?.throwIfAborted()
  const { replica, progress } = context
  const scope = context.scope.child()
  const abort = (): void => scope.end(signal!.reason)
  signal?.addEventListener('abort', abort)
  const changed = context.changed.listen(scope)
  const ticket = roster.ask()
  /** Each peer's first answer. A peer that goes on writing cannot move the goal. */
  const goals = new Map<Peer, readonly string[]>()

  let ours: readonly string[] = []

  async function judge(peer: Peer): Promise<Verdict> {
    const verdict = await judgeReceived(peer)
    if (verdict !== 'synced' || ours.length === 0) return verdict
    const theirs: string[] = []
    for (const hash of peer.heads!) if (await replica.has(hash)) theirs.push(hash)
    const ancestry = await replica.ancestry(theirs)
    // One who cannot be asked shows what it has only by writing, so it is not waited for.
    const lacking = peer.link === 'none' && !(peer.member && peer.announces) ? 'idle' : 'waiting'
    for (const hash of ours) if (!(await ancestry.has(hash))) return lacking
    return 'synced'
  }

  async function judgeReceived(peer: Peer): Promise<Verdict> {
    const mute = peer.link === 'none' && !peer.announces
    if (peer.heads && (peer.answered >= ticket || (mute && peer.member))) goals.set(peer, goals.get(peer) ?? peer.heads)
    const goal = goals.get(peer)
    if (!goal) return peer.member && !mute && !peer.trouble ? 'waiting' : 'idle'
    const settled = async (heads: readonly string[]): Promise<Verdict | undefined> => {
      const { open, refused } = await standingOf(replica, heads)
      return open.length > 0 ? undefined : (refused[0] ?? 'synced')
    }
    return (await settled(goal)) ?? (await settled(peer.heads!)) ?? (peer.trouble ? 'idle' : 'waiting')
  }

  const backoff = new Backoff(2 * context.retryDelay)
  const grace = context.timeout / 3
  try {
    if (mutual) ours = await replica.heads()
    for (let firstSynced = Infinity, askAgain = performance.now() + backoff.next(); ; ) {
      const verdicts = await Promise.all(roster.all().map(judge))
      const now = performance.now()
      firstSynced = verdicts.includes('synced') ? Math.min(firstSynced, now) : Infinity
      const deadline = Math.max(firstSynced, progress.active) + grace
      if (firstSynced < Infinity && (!verdicts.includes('waiting') || now >= deadline)) return progress.finish()
      const [first] = verdicts
      if (typeof first === 'object' && verdicts.every((verdict) => typeof verdict === 'object')) {
        throw new HashloomError(first.code, `${replica.address} cannot catch up: ${refusalText(first)}`)
      }
      if (now >= askAgain) {
        // OrbitDB tells what it has taken in only when asked, and pubsub may have lost the question or an answer.
        if (mutual) roster.ask()
        else if (roster.all().some((peer) => !goals.has(peer)) || goals.size === 0) roster.publisher.ask()
        askAgain = now + backoff.next()
      }
      await changed.wait(scope, Math.min(deadline, askAgain) - now)
    }
  } catch (error) {
    scope.signal.throwIfAborted()
    throw error
  } finally {
    signal?.removeEventListener('abort', abort)
    scope.end()
  }
}
