import { hashToCid } from '@hashloom/entry'
import { isHash } from '@hashloom/entry/internal'
import type { AbortOptions, Replica } from '@hashloom/interface'
import type { Engine } from './engine.ts'
import { pull } from './intake/pull.ts'
import { fromSortable, hashOfOrder, ROW, sortable } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'

/** `check` throws once the caller's hold on the database has ended. `fixed` are the manifest and the access list. */
export function createReplica(engine: Engine, fixed: ReadonlySet<string>, check: () => void): Replica {
  const { address, graph, rows, intake, notices } = engine
  const { blocks } = engine.repository

  async function ready(options?: AbortOptions): ReturnType<Engine['settled']> {
    check()
    options?.signal?.throwIfAborted()
    return engine.settled()
  }

  /** Runs `read` when the log is whole. */
  function after<Result>(options: AbortOptions | undefined, read: () => Promise<Result>): Promise<Result> {
    return ready(options).then(read)
  }

  return {
    address,
    heads: (options) => after(options, () => graph.heads()),
    get: (hash, options) => after(options, () => graph.get(hash)),
    has: (hash, options) => after(options, async () => (await graph.node(hash)) !== undefined),
    lookup: (hash, options) => after(options, async () => (isHash(hash) ? intake.lookup(hash) : 'unknown')),
    ancestry: (heads, options) => after(options, () => graph.ancestry(heads)),
    isAncestor: (ancestor, hash, options) => after(options, () => graph.isAncestor(ancestor, hash)),
    missing: (options) => after(options, () => keysOf(rows.scan(ROW.missing, { limit: options?.limit }, options))),
    pull: (hashes, source, options) => after(options, () => pull(engine, hashes, source, options)),
    async ingest(received, options) {
      check()
      return intake.ingest(received, options)
    },
    async stat(options) {
      const { length, staged, time } = await ready(options)
      return { length, staged, time }
    },
    async *since(heads, options) {
      await ready(options)
      yield* graph.since(heads, options)
    },
    async *byTime({ from, to, reverse, limit } = {}, options) {
      await ready(options)
      const bound = (time: number): string => sortable(Math.min(Math.max(0, time), Number.MAX_SAFE_INTEGER))
      const gte = from === undefined ? undefined : bound(Math.ceil(from))
      const lt = to === undefined ? undefined : bound(Math.floor(to) + 1)
      for await (const { key } of rows.scan(ROW.order, { gte, lt, reverse, limit }, options)) {
        yield { hash: hashOfOrder(key), time: fromSortable(key) }
      }
    },
    async *blocksSince(heads, options) {
      await ready(options)
      const sent = new Set<string>()
      for await (const { hash, identity } of graph.rowsSince(heads, options)) {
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
      const own = isHash(hash) && (fixed.has(hash) || (await graph.node(hash)) || (await graph.author(hash)))
      return own ? blocks.get(hashToCid(hash), options) : undefined
    },
    onChange(listener) {
      const subscriber = { wants: () => true, changed: listener }
      notices.subscribers.add(subscriber)
      return () => void notices.subscribers.delete(subscriber)
    },
    emit: (name, ...args) => notices.emit(name, ...args),
  }
}
