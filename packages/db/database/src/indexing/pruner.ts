// What a database needs if its access controller can cut the log. The controller brings it along, from `../pruning`, so
// that a program without such a controller does not carry it.
import type {
  AbortOptions,
  AccessController,
  KeyRange,
  LogReader,
  Repository,
  Version,
  WatchedChange,
} from '@hashloom/interface'
import type { LogCommit, LogState, LogView, StoredLog, StoredLogOptions } from '@hashloom/log/stored'
import type { CollectOptions } from '@hashloom/pins'
import type { Interpreter, Reading } from './interpreter.ts'

/** A global symbol, since the controller's package may have another copy of this one. */
export const PRUNER: unique symbol = Symbol.for('hashloom.pruner')

/** What a database's log is opened with. */
export interface DatabaseLogOptions extends StoredLogOptions {
  /** How to tell what the repository's other users keep, when dropped blocks are deleted. */
  readonly collecting?: Omit<CollectOptions, 'signal'> | undefined
}

/** A log that its controller can cut. */
export interface PrunableLog extends StoredLog {
  /** Lets the controller look at its seals, and resolves when it has done what they ask. */
  prune?(): Promise<void>
}

/** Makes a version of `keys` count, or stop counting. Resolves to the positions of the keys that this changed. */
export type Count = (version: Version, keys: readonly string[], counts: boolean, fresh: boolean) => Promise<number[]>

/** The entries that count and that the log holds, within bounds on their order. */
export type Held = (bounds: KeyRange) => AsyncIterable<Version>

/** The operations in the index that count without their entries. */
export interface Survivors {
  /** The first of an entry's, or the one that touches `key`. */
  find(hash: string, key?: string): Promise<Version | undefined>
  /** The order of an entry that has any. For another that is dropped, ERR_COMPACTED. */
  orderOf(hash: string): Promise<string | undefined>
  /** Those within bounds on their order, each in its place among the entries that the log holds. */
  among(held: Held, bounds: KeyRange, options?: AbortOptions): AsyncIterable<Version>
  /** `log`, but that `get` also gives what is known of their entries. */
  inLog(log: LogReader): LogReader
  /** Takes in one commit's worth of the base. False if this process has no key for it. */
  takeBase(commit: LogCommit, count: Count, begin: () => unknown): Promise<boolean>
  /** Makes an entry count for those of its keys that are not erased, if some are, and if it is allowed. */
  judgeParts(reading: Reading, count: Count): Promise<void>
  /** Whether the index has each operation of the base as it should. */
  verify(options: AbortOptions): Promise<boolean>
  /** Throws unless the state as of these heads can still be read. */
  checkPast(heads: readonly string[]): Promise<void>
  /** What the last cut did that a watcher has not heard of, if that had come to entry `cursor`, under the cut `before`. */
  missed(cursor: number, before: string | undefined): AsyncIterable<WatchedChange>
}

export interface Pruner {
  /** `settled` waits for the index. */
  openLog(
    repository: Repository,
    controller: AccessController,
    options: DatabaseLogOptions,
    settled: () => Promise<Readonly<LogState>>,
  ): Promise<PrunableLog>
  survivors(view: LogView, interpreter: Interpreter): Survivors
}

export function prunerOf(controller: AccessController): Pruner | undefined {
  return (controller as { [PRUNER]?: Pruner })[PRUNER]
}
