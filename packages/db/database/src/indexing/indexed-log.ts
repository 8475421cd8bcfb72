import type { AbortOptions, Operation, Repository } from '@hashloom/interface'
import {
  type LogCommit,
  type LogHooks,
  type LogState,
  type LogView,
  openLog,
  type StoredEntry,
} from '@hashloom/log/stored'
import { createPacer } from '@hashloom/tasks'
import type { IndexedController } from './hosted.ts'
import { Indexer } from './indexer.ts'
import type { Interpreter } from './interpreter.ts'
import { type DatabaseLogOptions, type PrunableLog, prunerOf } from './pruner.ts'

/** How much of the log one commit takes into an index that has fallen behind. */
const CATCH_UP = { entries: 1000, bytes: 16 * 1024 * 1024 }

/**
 * What a database adds to a stored log: an access controller that admits entries, and an index that follows them. The
 * index falls behind only while no handle has its key and store type, and catches up as soon as one has.
 */
export interface IndexedLog {
  readonly log: PrunableLog
  readonly repository: Repository
  /** Whether its blocks are in a scope of their own. */
  readonly isPrivate: boolean
  /** The log and the index as they are committed. Read it after `settled`. */
  readonly view: LogView
  readonly controller: IndexedController
  /** Long work calls it at each step, so that timers and sockets are not held up. */
  pace(): Promise<void> | undefined
  /** From now on, entries are indexed as `interpreter` reads them, provided that it has the key of the index. */
  indexWith(interpreter: Interpreter): void
  /** The interpreter that keeps the index, if this process has one with the right key. */
  interpreterFor(state: LogState): Interpreter | undefined
  /** Does one commit's worth of catching up, or answers false if there is none to do: the `prepare` of every commit. */
  catchUp(commit: LogCommit): false | Promise<boolean>
  /** Runs `work` in a commit, once the index has caught up. */
  transact<Result>(work: (commit: LogCommit) => Promise<Result>, options?: AbortOptions): Promise<Result>
  /** The state, once the index has caught up. */
  settled(): Promise<Readonly<LogState>>
}

export async function openIndexedLog(
  repository: Repository,
  controller: IndexedController,
  options: DatabaseLogOptions,
): Promise<IndexedLog> {
  const pace = createPacer()
  const { secrecy } = controller
  let current: Interpreter | undefined
  let lastIndexer: Indexer | undefined
  /** The state after this process's last commit, if the index had no deleted keys then. That saves the next a read. */
  let gapless: LogState | undefined

  const hooks: LogHooks = {
    admit: (entry, view) => controller.canAppend(entry, view),
    applied(entry, commit, operation) {
      const recording = controller.applied?.(entry, commit, operation) ?? controller.record?.(entry, commit)
      if (recording === undefined) return index(entry, commit, operation)
      return Promise.resolve(recording).then(() => index(entry, commit, operation))
    },
    expect(operations, commit) {
      const interpreter = interpreterFor(commit.state)
      if (interpreter && !isBehind(commit.state)) indexerFor(commit, interpreter).expect(operations)
    },
  }

  /** Takes in the newest entry, unless the index is behind or this process cannot keep it. */
  function index(entry: StoredEntry, commit: LogCommit, operation: Operation | undefined): Promise<void> | undefined {
    const { state } = commit
    const interpreter =
      state.indexed === state.length - 1 && state.baseCursor == null ? interpreterFor(state) : undefined
    return interpreter && indexerFor(commit, interpreter).index(entry, state.length, operation)
  }

  function interpreterFor({ indexKey }: LogState): Interpreter | undefined {
    return current?.key.id === indexKey && secrecy?.keyed() !== false ? current : undefined
  }

  /** All entries of a commit share one, since it remembers what it has read. */
  function indexerFor(commit: LogCommit, interpreter: Interpreter): Indexer {
    if (lastIndexer?.serves(commit, interpreter)) return lastIndexer
    const { epoch, indexKey, indexed } = commit.state
    const unchanged = gapless?.indexed === indexed && gapless.epoch === epoch && gapless.indexKey === indexKey
    lastIndexer = new Indexer(commit, interpreter, unchanged)
    return lastIndexer
  }

  function isBehind(state: LogState): boolean {
    return state.indexed < state.length && interpreterFor(state) !== undefined
  }

  /** Whether the index waits for a first key, which this process may not have looked for yet. */
  function awaitsKey(state: LogState): boolean {
    return secrecy?.keyed() === false && state.indexed < state.length
  }

  async function indexNext(commit: LogCommit): Promise<boolean> {
    const { state } = commit
    const indexer = indexerFor(commit, interpreterFor(state)!)
    await secrecy?.refresh(commit)
    if (state.baseCursor != null) return indexer.takeBase(commit)
    let [entries, bytes] = [0, 0]
    for await (const { hash, seq } of commit.log.inSequence(state.indexed)) {
      const entry = await commit.log.load(hash)
      await indexer.index(entry, seq)
      await pace()
      bytes += entry.bytes.length
      if (++entries >= CATCH_UP.entries || bytes >= CATCH_UP.bytes) break
    }
    // The log's own rows are missing.
    if (bytes === 0) commit.rebuild()
    return true
  }

  const staging = { ...options.staging, screen: (author: string) => controller.screen?.(author) ?? true }
  const logOptions = { ...options, ...hooks, staging }
  const log: PrunableLog = await (prunerOf(controller)?.openLog(repository, controller, logOptions, settled) ??
    openLog(repository, logOptions))
  const catchUp: IndexedLog['catchUp'] = (commit) => {
    const next = (): false | Promise<boolean> => isBehind(commit.state) && indexNext(commit)
    return awaitsKey(commit.state) ? secrecy!.refresh(commit).then(next) : next()
  }
  const transact: IndexedLog['transact'] = (work, { signal } = {}) => log.transact(work, { prepare: catchUp, signal })
  const caughtUp = (): Promise<LogState> => transact(async ({ state }) => state)

  async function settled(): Promise<Readonly<LogState>> {
    const state = await log.state()
    if (awaitsKey(state)) await secrecy!.refresh(await log.read())
    return isBehind(state) ? caughtUp() : state
  }

  // Another process may add entries that it cannot index. The next read should not have to wait for all of them.
  let catchingUp: Promise<unknown> | undefined
  log.observe({
    committed(state) {
      gapless = lastIndexer?.leftNoGaps(state) ? state : undefined
      lastIndexer = undefined
      if (!isBehind(state)) return
      catchingUp ??= caughtUp()
        .catch((error) => log.emit('error', error))
        .finally(() => (catchingUp = undefined))
    },
  })

  return {
    log,
    repository,
    isPrivate: options.scope !== undefined,
    view: await log.read(),
    controller,
    pace,
    indexWith(interpreter) {
      current = interpreter
    },
    interpreterFor,
    catchUp,
    transact,
    settled,
  }
}
