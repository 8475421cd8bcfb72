import { HashloomError, type StoreContext, type StoreReader, type TableReader } from '@hashloom/interface'
import { Indexer } from '../indexing/indexer.ts'
import { type Past, StateReader } from '../indexing/reader.ts'
import type { Caller } from './caller.ts'
import { followChanges } from './changes.ts'
import { openMoment, positionOf } from './moment.ts'

type Writing = Pick<
  StoreContext,
  'past' | 'append' | 'update' | 'changes' | 'moment' | 'position' | 'onCommit' | 'onClose' | 'report'
>

function refuse(): never {
  throw new HashloomError('ERR_INVALID', 'a view of earlier heads can only be read')
}

const READ_ONLY: Writing = { past: true, append: async () => refuse(), update: async () => refuse(), changes: refuse }

/** What a store type builds its methods on. */
export function liveContext(caller: Caller, meta: unknown): StoreContext {
  const { reader } = caller
  const table = <Value>(name: string): TableReader<Value> =>
    awaiting(() => caller.state().then(() => reader.table<Value>(name)))
  return contextOf(caller, meta, reader, table, {
    past: false,
    append: (operations, options) => caller.append(operations, options),
    update: (work, options) => caller.update(work, options),
    changes: (options) => followChanges(caller, options),
    moment: (options) => openMoment(caller, options),
    position: () => caller.database.log.stored().then(positionOf),
    onCommit: (committed) => caller.database.log.observe({ committed }),
    onClose(listener) {
      caller.beforeClose.add(listener)
      return () => void caller.beforeClose.delete(listener)
    },
    report: (error) => caller.database.log.emit('error', error),
  })
}

/** The same as of earlier heads. Versions are picked from the index by ancestry, so this costs nothing up front. */
export function pastContext(caller: Caller, meta: unknown, heads: readonly string[]): StoreContext {
  const { interpreter, state, step } = caller
  const { view } = caller.database
  const { accepts } = interpreter
  const cut = (): unknown => view.log.cut?.id
  const past = once(async (): Promise<Past> => {
    await reader.survivors?.checkPast(heads)
    const within = await view.log.ancestry(heads)
    const entries = await Promise.all(heads.map((hash) => view.log.load(hash)))
    return {
      within,
      last:
        entries
          .map(({ order }) => order)
          .sort()
          .at(-1) ?? '',
    }
  }, cut)
  const reader: StateReader = new StateReader({ view, interpreter, state, step, accepts, past, log: caller.log })
  const replayed = once(() => replay(caller, reader), cut)
  const table = <Value>(name: string): TableReader<Value> =>
    awaiting(() =>
      state()
        .then(replayed)
        .then((tables) => tables.table<Value>(name)),
    )
  return contextOf(caller, meta, reader, table, READ_ONLY)
}

/** The same over a reader of one moment, with the tables as they were stored then. */
export function frozenContext(caller: Caller, meta: unknown, reader: StateReader): StoreContext {
  return { ...contextOf(caller, meta, reader, (name) => reader.table(name), READ_ONLY), settings: reader.settings }
}

/** Runs the entries that count in `past` through the store type's `index`, into memory. */
async function replay(caller: Caller, past: StateReader): Promise<StoreReader> {
  const { interpreter } = caller
  const { id, log, table, index } = caller.database.view
  const state = { ...(await caller.state()) }
  const indexer = new Indexer(
    { id, log, table, index: index.blank(), state, report() {}, keep() {}, keepLinks() {} },
    interpreter,
  )
  for await (const version of past.unchecked().entries()) {
    await indexer.count(version, interpreter.keysOf(version.operation, false)!, true, true)
  }
  return indexer.writer
}

function contextOf(
  caller: Caller,
  meta: unknown,
  reader: StateReader,
  table: StoreContext['table'],
  writing: Writing,
): StoreContext {
  return {
    address: caller.log.address,
    meta,
    options: caller.options as StoreContext['options'],
    log: reader.log,
    settings: awaiting(() => caller.state().then(() => reader.settings)),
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

/** Remembers a success, and not a failure: the heads may arrive later. It forgets when what `basis` gives has changed. */
function once<Result>(make: () => Promise<Result>, basis: () => unknown): () => Promise<Result> {
  let made: Promise<Result> | undefined
  let last: unknown
  return () => {
    if (last !== basis()) [made, last] = [undefined, basis()]
    made ??= make().catch((error) => {
      made = undefined
      throw error
    })
    return made
  }
}
