import type { AbortOptions, Base, BlockReader, Cut, Operation, Pruning } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { StoredLog, StoredLogOptions } from '../api.ts'
import type { LogCommit } from '../views.ts'

/** What `openPrunedLog` takes beside the options of any stored log. */
export interface PrunedLogOptions extends StoredLogOptions {
  /** Makes the base of a cut from `Cut.base`. */
  base(base: unknown, blocks: BlockReader): Base | Promise<Base>
  /** Whether an entry with this operation in the clear is never dropped. */
  owns(operation: Operation): boolean
  /** Called after a commit that has applied or staged such an entry. */
  ownArrived?(): void
  /** Resolves when the index is whole again. A read of it that meets a cut waits for this. */
  settle?(): Promise<void>
}

/** What `PrunedLog.cut` takes. */
export interface CutOptions extends AbortOptions {
  /** The cut that must be in force. */
  readonly replaces: Cut | undefined
  /** Looks at the log just before it is cut. What it resolves to is stored, as `OpenCut.note`. */
  note?(commit: LogCommit): Promise<unknown>
}

/** Blocks that a cut has let go of. Somebody else may keep some of them. */
export interface Discard {
  /** Tells it from the others. */
  readonly name: string
  /** These blocks alone. */
  readonly direct: readonly CID[]
  /** These blocks and all that they link to. */
  readonly recursive: readonly CID[]
  /** The cut asked that no byte be left. */
  readonly wipe: boolean
  /** The blocks have been deleted, and only the store has yet to shrink. */
  readonly deleted: boolean
}

/** A stored log whose history can be cut. */
export interface PrunedLog extends StoredLog, Pick<Pruning, 'current' | 'staged' | 'droppable'> {
  /** As `Pruning.cut`, but for the index, which is left empty with its `baseCursor` at the start. */
  cut(cut: Cut, options: CutOptions): Promise<boolean>
  /** Finishes a cut that was interrupted, and then gives all that cuts have let go of. */
  discards(options?: AbortOptions): AsyncIterable<Discard>
  /** Whether there is any. It finishes nothing, and reads little. */
  hasDiscards(options?: AbortOptions): Promise<boolean>
  /** Forgets the discards with these names, and records `others`, in one commit. */
  replaceDiscards(names: readonly string[], others: readonly Partial<Omit<Discard, 'name'>>[]): Promise<void>
}
