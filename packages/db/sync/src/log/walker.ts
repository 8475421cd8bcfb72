import { hashBlock, hashToCid } from '@hashloom/entry'
import { type BlockReader, type IngestResult, messageOf } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff, Flag, type Scope } from '../flow/scope.ts'
import { MAX_HEADS } from '../stream/frames.ts'
import type { Peer } from './peer.ts'
import { standingOf, unavailableText } from './standing.ts'

/** Pulls `hashes` through the block store until done or `scope` ends. `fetched` is called for each block that comes. */
export async function walk(
  context: Context,
  scope: Scope,
  hashes: readonly string[],
  { from, fetched }: { readonly from: string; readonly fetched: () => void },
): Promise<IngestResult> {
  const session = context.session(hashToCid(hashes[0]!))
  const blocks: BlockReader = {
    async get(cid, options) {
      await context.downloads.quiet(scope)
      const bytes = await session.get(cid, options)
      context.progress.active = performance.now()
      context.progress.received++
      fetched()
      return bytes
    },
  }
  try {
    return await context.replica.pull(hashes, blocks, { from, signal: scope.signal })
  } finally {
    context.progress.finish()
    await session.close()
  }
}

/** Follows a peer that only names its heads, as OrbitDB does, by fetching their ancestors from the block store. */
export class Walker {
  readonly #context: Context
  readonly #peer: Peer
  readonly #news = new Flag()
  /** Entries spaced along the peer's log, oldest first. Going from one to the next shows a long log as it comes. */
  #marks: readonly string[] = []
  #inbox: { readonly bytes: Uint8Array; readonly release: () => void }[] = []
  #fetchedAt = 0
  /** Counts the announcements that named a new head. */
  #newHeads = 0

  constructor(context: Context, peer: Peer) {
    this.#context = context
    this.#peer = peer
    context.spawn(peer.scope, () => this.#keepUp())
  }

  /** The peer has named all its heads. */
  replace(heads: readonly string[], ticket: number, marks: readonly string[] = []): void {
    const before = new Set(this.#peer.heads)
    if (heads.some((hash) => !before.has(hash))) this.#newHeads++
    if (this.#marks.length === 0) this.#marks = marks
    this.#peer.announce(heads, ticket)
    this.#news.raise()
  }

  /** The peer has published an entry. If it sends more than its budget holds, later entries lead to those dropped. */
  hear(bytes: Uint8Array): void {
    const context = this.#context
    const release = context.budget.tryTake(this.#peer.member ? this.#peer.id : '', bytes.length + 1024)
    if (!release || this.#inbox.push({ bytes, release }) > 1) return
    context.spawn(context.scope, async () => {
      while (this.#inbox.length > 0) {
        const batch = this.#inbox.slice(0, 256)
        try {
          await this.#take(batch.map((message) => message.bytes))
        } catch (error) {
          context.report(error, this.#peer.id)
        }
        for (const message of this.#inbox.splice(0, batch.length)) message.release()
      }
    })
  }

  async #take(blocks: readonly Uint8Array[]): Promise<void> {
    const { replica, progress } = this.#context
    const peer = this.#peer
    const hashes = await Promise.all(blocks.map(async (bytes) => (await hashBlock(bytes)).hash))
    await peer.ingest(blocks)
    progress.finish()
    if (peer.link === 'hashloom') return
    const before = peer.heads
    const { open } = await standingOf(replica, before ?? [])
    const heads = new Set([...open, ...(peer.heads === before ? [] : peer.heads!), ...hashes])
    // One who can be asked is up to date only by its answer.
    const mute = peer.link === 'none' && !peer.announces
    this.replace([...heads].slice(-MAX_HEADS), mute ? this.#context.ticket : 0)
  }

  async #keepUp(): Promise<void> {
    const { scope } = this.#peer
    const backoff = new Backoff(this.#context.retryDelay)
    for (let pause = Infinity; ; ) {
      await this.#news.wait(scope, pause)
      let complete = false
      try {
        complete = this.#peer.link === 'hashloom' || (await this.#fetchAll())
      } catch (error) {
        scope.signal.throwIfAborted()
        this.#context.report(error, this.#peer.id)
        this.#peer.troubled(messageOf(error))
      }
      if (complete) backoff.reset()
      pause = complete ? Infinity : backoff.next()
    }
  }

  async #fetchAll(): Promise<boolean> {
    const { replica } = this.#context
    for (const mark of this.#marks) if (!(await this.#fetch([mark]))) break
    this.#marks = []
    const heads = this.#peer.heads ?? []
    const complete = await this.#fetch(heads)
    if (complete && (await standingOf(replica, heads)).refused.length === 0) this.#peer.troubled(undefined)
    return complete
  }

  /** Resolves to whether each of `hashes` is now applied or refused. */
  async #fetch(hashes: readonly string[]): Promise<boolean> {
    const context = this.#context
    const open = async (): Promise<string[]> => (await standingOf(context.replica, hashes)).open
    const seen = this.#newHeads
    if ((await open()).length === 0) return true
    await this.#peer.scope.within(async (scope) => {
      const progressed = await context.walks.take(scope)
      const wanted = await open()
      if (wanted.length === 0) return
      await context.progress.aim(this.#peer.id, this.#peer.heads ?? hashes, this.#peer.length)
      this.#fetchedAt = performance.now()
      const fetched = (): void => {
        this.#fetchedAt = performance.now()
        progressed()
      }
      context.spawn(scope, () => this.#watch(scope, wanted, seen))
      try {
        const { missing } = this.#peer.noted(await walk(context, scope, wanted, { from: this.#peer.id, fetched }))
        if (missing[0]) this.#peer.troubled(unavailableText(missing[0]))
      } catch (error) {
        if (!scope.ended) throw error
      }
    })
    return (await open()).length === 0
  }

  /** A walk also waits for blocks that never come. This ends it once its own entries are in, or it is stuck on old news. */
  async #watch(scope: Scope, wanted: readonly string[], seen: number): Promise<void> {
    const { replica, changed, retryDelay } = this.#context
    const patience = 4 * retryDelay
    const flag = changed.listen(scope)
    for (;;) {
      await flag.wait(scope, patience)
      const stuck = performance.now() - this.#fetchedAt >= patience && this.#newHeads > seen
      // Marks that come after the heads are still the better way, unless this walk is to one of them.
      const marked = !this.#marks.includes(wanted[0]!) && (await standingOf(replica, this.#marks)).unknown.length > 0
      if (stuck || marked || (await standingOf(replica, wanted)).open.length === 0) return scope.end()
    }
  }
}
