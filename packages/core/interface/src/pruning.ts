// How an access controller cuts the history of its log. The controller says what a seal covers and what survives it;
// the log drops the covered entries, but for the controller's own, and the index starts from what survives.
import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { BlockReader } from './blocks.ts'
import type { AccessController, AccessReader, DatabaseEntry, Operation, StoreType } from './database.ts'

/** What is remembered of an entry once its block is gone. */
export interface DroppedEntry {
  /** The hash that later entries may name as a parent. */
  readonly hash: string
  /** Its Lamport time. */
  readonly time: number
  /** The newest of the controller's own entries among its ancestors: none of them descends from another. Sorted. */
  readonly seen: readonly string[]
}

/** An operation that has outlived its entry. One entry may leave several, if they touch different keys. */
export interface SealedOperation {
  /** The hash of the entry. */
  readonly hash: string
  /** The entry's digest. */
  readonly digest: string
  /** Which of the entry's operations this is, if it has been split. */
  readonly part?: number | undefined
  /** The entry's clock, by which the operation merges with others. */
  readonly clock: { readonly id: string; readonly time: number }
  /** The id of the entry's writer. */
  readonly author: string
  /** It counts for good. */
  readonly operation: Operation
  /** Text from which `Base.operations` can go on after this one. */
  readonly cursor: string
}

/** What stands in for the dropped entries of a log. It reads only blocks that the cut keeps, and never the network. */
export interface Base {
  /** Undefined unless the entry is to be dropped. The controller's own entries never are. It needs no key. */
  dropped(hash: string): Promise<DroppedEntry | undefined>
  /** Reads every block that it may need, and rejects if one is missing or damaged. It needs no key. */
  check?(options: AbortOptions): Promise<void>
  /**
   * The operations that survive, each once, in any fixed order, after the one with this cursor, or all with ''.
   * Undefined while `state` has no key for them.
   */
  operations(state: AccessReader, after: string, type: StoreType): Promise<AsyncIterable<SealedOperation> | undefined>
}

/** Where a log is cut. A later cut must drop all that an earlier one did. */
export interface Cut {
  /** Any value that DAG-CBOR holds, from which the controller makes the `Base`. It is stored, in the clear. */
  readonly base: unknown
  /** Kept with all that they link to, in place of the last cut's: the base's blocks, and what its operations link to. */
  readonly keep: readonly CID[]
  /** The seals. Nothing changes unless each is applied, or is staged and can be admitted once the base is taken as true. */
  readonly seals: readonly string[]
  /** The newest entries that the seals cover. Earlier heads can be read only if they descend from all of these. */
  readonly heads: readonly string[]
  /** The greatest time among the dropped entries. */
  readonly time: number
  /** How many they are. */
  readonly count: number
  /** Overwrites or removes every byte of what is dropped, at any cost in rewriting. */
  readonly wipe?: boolean | undefined
}

/** How far the disk has followed the last cut. */
export interface Reclaiming {
  /** Whether all that was dropped has left the disk. If not, the work goes on by itself. */
  readonly finished: boolean
  /** What it waits for, as a sentence for the user. */
  readonly reason: string | undefined
}

/** What a controller can do to the history of its log. */
export interface Pruning {
  /** The committed state. */
  state(options?: AbortOptions): Promise<AccessReader>
  /** The cut that is in force, if any. */
  current(options?: AbortOptions): Promise<Cut | undefined>
  /** The controller's own entries that are staged for want of an ancestor. Their signatures hold, and nothing else is known. */
  staged(options?: AbortOptions): AsyncIterable<DatabaseEntry>
  /** `heads` and their ancestors, parents first, but for the controller's own and those that are dropped already. */
  droppable(
    heads: readonly string[],
    options?: AbortOptions,
  ): AsyncIterable<DroppedEntry & { readonly entry: DatabaseEntry }>
  /**
   * Makes `cut` the start of the log. Its blocks must be stored, and leased or kept. Resolves to false, and changes
   * nothing, if the cut in force is no longer `replaces`, and otherwise once the log and the index are whole again.
   */
  cut(cut: Cut, options: { readonly replaces: Cut | undefined } & AbortOptions): Promise<boolean>
  /** Gives the disk back what cuts have dropped, as far as that can be done now. */
  reclaim(options?: AbortOptions): Promise<Reclaiming>
  /** The same answer, without doing anything. */
  reclaiming(options?: AbortOptions): Promise<Reclaiming>
}

/** An access controller that can cut the history of its log. */
export interface PruningController<Api extends object = object> extends AccessController<Api> {
  /** Makes the base of a cut from `Cut.base`. It is called in every process that has the log open, with or without keys. */
  base(base: unknown, blocks: BlockReader): Base | Promise<Base>
  /** A test for blocks other than entries that may hold the log's data. A wipe takes those too, if nothing keeps them. */
  isDerived?(): Promise<(bytes: Uint8Array) => boolean>
  /**
   * Looks at the seals, applied and staged, and cuts the log if it should. It is called when the database opens, and
   * after one of the controller's own entries is applied or staged: one call at a time, and again later if it fails.
   */
  prune(log: Pruning, options: AbortOptions): Promise<void>
}
