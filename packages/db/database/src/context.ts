import { HashloomError, type StoreContext, type StoreReader, type TableReader } from '@hashloom/interface'
import { followChanges } from './changes.ts'
import { Indexer } from './indexing/indexer.ts'
import { type Past, StateReader } from './indexing/reader.ts'
import type { Session } from './session.ts'
import { orderOf, ROW } from './storage/layout.ts'
import { NO_ROWS, Overlay, type Rows } from './storage/rows.ts'

type Writing = Pick<StoreContext, 'past' | 'append' | 'update' | 'changes'>

function refuse(): never {
  throw new HashloomError('ERR_INVALID', 'a view of earlier heads can only be read')
}

const READ_ONLY: Writing = { past: true, append: async () => refuse(), update: async () => refuse(), changes: refuse }

/** What a store type builds its methods on. */
export function liveContext(session: Session, meta: unknown): StoreContext {
  const { reader } = session
  const table = <Value>(name: string): TableReader<Value> =>
    awaiting(() => session.state().then(() => reader.table<Value>(name)))
  return contextOf(session, meta, reader, table, {
    past: false,
    append: (operations, options) => session.append(operations, options),
    update: (work, options) => session.update(work, options),
    changes: (options) => followChanges(session, options),
  })
}

/** The same as of earlier heads. Versions are picked from the index by ancestry, so this costs nothing up front. */
export function pastContext(session: Session, meta: unknown, heads: readonly string[]): StoreContext {
  const { engine, lens, state, step } = session
  const { accepts } = lens
  const past = once(async (): Promise<Past> => {
    const within = await engine.graph.ancestry(heads)
    const entries = await Promise.all(heads.map((hash) => engine.graph.load(hash)))
    return { within, last: entries.map(orderOf).sort().at(-1) ?? '' }
  })
  const reader = new StateReader({ view: engine, lens, state, step, accepts, past, log: session.reader.log })
  const replayed = once(() => replay(session, reader))
  const table = <Value>(name: string): TableReader<Value> =>
    awaiting(() =>
      state()
        .then(replayed)
        .then((tables) => tables.table<Value>(name)),
    )
  return contextOf(session, meta, reader, table, READ_ONLY)
}

/** The same over a reader of one moment, with the tables as they were stored then. */
export function frozenContext(session: Session, meta: unknown, reader: StateReader): StoreContext {
  return { ...contextOf(session, meta, reader, (name) => reader.table(name), READ_ONLY), settings: reader.settings }
}

/** Runs the entries that count in `past` through the store type's `index`, into memory. */
async function replay(session: Session, past: StateReader): Promise<StoreReader> {
  const { engine, lens } = session
  const state = { ...(await session.state()) }
  const derived = (key: string): Rows => (key.startsWith(ROW.index) ? NO_ROWS : engine.rows)
  const rows = new Overlay({
    get: (key) => derived(key).get(key),
    scan: (prefix, range, options) => derived(prefix).scan(prefix, range, options),
  })
  const indexer = new Indexer({ rows, graph: engine.graph, state, reports: [], keep() {} }, lens)
  for await (const { hash, operation } of past.unchecked().entries()) {
    await indexer.include(lens.read(await engine.graph.load(hash), operation)!)
  }
  return indexer.writer
}

function contextOf(
  session: Session,
  meta: unknown,
  reader: StateReader,
  table: StoreContext['table'],
  writing: Writing,
): StoreContext {
  return {
    address: session.engine.address,
    meta,
    options: session.options as StoreContext['options'],
    log: reader.log,
    settings: awaiting(() => session.state().then(() => reader.settings)),
    table,
    newest: (key, options) => reader.newest(key, options),
    versions: (key, options) => reader.versions(key, options),
    keys: (range, options) => reader.keys(range, options),
    entry: (hash, options) => reader.entry(hash, options),
    entries: (range, options) => reader.entries(range, options),
    ...writing,
  }
}

function awaiting<Value>(ready: () => Promise<TableReader<Value>>): TableReader<Value> {
  return {
    get: async (key, options) => (await ready()).get(key, options),
    async *range(range, options) {
      yield* (await ready()).range(range, options)
    },
  }
}

/** Remembers a success, and not a failure: the heads may arrive later. */
function once<Result>(make: () => Promise<Result>): () => Promise<Result> {
  let made: Promise<Result> | undefined
  return () => {
    made ??= make().catch((error) => {
      made = undefined
      throw error
    })
    return made
  }
}
