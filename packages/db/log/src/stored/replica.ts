import { hashToCid, isHash } from '@hashloom/entry'
import type { AbortOptions, Replica } from '@hashloom/interface'
import { hashOfOrder } from '../rules.ts'
import { fromSortable, sortable } from '../sortable.ts'
import type { Intake } from './intake/intake.ts'
import { pull } from './intake/pull.ts'
import { ROW } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'
import type { State } from './storage/state.ts'

/** The log as replication sees it. `definition` has the hashes of the blocks that it serves beside its entries. */
export function createReplica(intake: Intake, definition: ReadonlySet<string>, check: () => void): Replica {
  const { queue } = intake.receiver
  const { notices } = queue
  const { log, rows } = queue.view
  const {
    id: address,
    repository: { blocks },
  } = queue.source

  async function ready(options?: AbortOptions): Promise<State> {
    check()
    options?.signal?.throwIfAborted()
    return queue.settled()
  }

  /** Runs `read` when the log is whole. */
  function after<Result>(options: AbortOptions | undefined, read: () => Promise<Result>): Promise<Result> {
    return ready(options).then(read)
  }

  return {
    address,
    heads: (options) => after(options, () => log.heads()),
    get: (hash, options) => after(options, () => log.get(hash)),
    has: (hash, options) => after(options, () => log.knows(hash)),
    lookup: (hash, options) => after(options, async () => (isHash(hash) ? intake.lookup(hash) : 'unknown')),
    ancestry: (heads, options) => after(options, () => log.ancestry(heads)),
    isAncestor: (ancestor, hash, options) => after(options, () => log.isAncestor(ancestor, hash)),
    missing: (options) => after(options, () => keysOf(rows.scan(ROW.missing, { limit: options?.limit }, options))),
    pull: (hashes, source, options) => after(options, () => pull(intake, hashes, source, options)),
    async ingest(received, options) {
      check()
      return intake.ingest(received, options)
    },
    async stat(options) {
      const { length, holes, staged, time } = await ready(options)
      return { length: length - holes + (queue.source.cut?.cut.count ?? 0), staged, time }
    },
    async *since(heads, options) {
      await ready(options)
      yield* log.since(heads, options)
    },
    async *byTime({ from, to, reverse, limit } = {}, options) {
      await ready(options)
      const bound = (time: number): string => sortable(Math.min(Math.max(0, time), Number.MAX_SAFE_INTEGER))
      const gte = from === undefined ? undefined : bound(Math.ceil(from))
      const lt = to === undefined ? undefined : bound(Math.floor(to) + 1)
      for await (const { key } of log.inOrder({ gte, lt, reverse, limit }, options)) {
        yield { hash: hashOfOrder(key), time: fromSortable(key) }
      }
    },
    async *blocksSince(heads, options) {
      await ready(options)
      const sent = new Set<string>()
      for await (const { hash, identity } of log.rowsSince(heads, options)) {
        check()
        if (!sent.has(identity)) {
          // A receiver remembers only so many identities, and nor should this.
          if (sent.size >= 1024) sent.clear()
          sent.add(identity)
          yield { kind: 'identity', hash: identity, bytes: await blocks.get(hashToCid(identity), options) }
        }
        yield { kind: 'entry', hash, bytes: await blocks.get(hashToCid(hash), options) }
      }
    },
    async block(hash, options) {
      await ready(options)
      const own = isHash(hash) && (definition.has(hash) || (await log.node(hash)) || (await log.author(hash)))
      return own ? blocks.get(hashToCid(hash), options) : undefined
    },
    onChange(listener) {
      const observer = { changed: listener }
      notices.observers.add(observer)
      return () => void notices.observers.delete(observer)
    },
    emit: (name, ...args) => notices.emit(name, ...args),
  }
}
