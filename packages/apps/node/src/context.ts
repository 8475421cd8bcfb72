import type { Repository } from '@hashloom/interface'
import type { AddShared } from './parts/add.ts'
import type { DagShared } from './parts/dag.ts'
import type { DatabasesShared } from './parts/databases.ts'
import type { DriveShared } from './parts/drive.ts'
import type { KeysShared } from './parts/keys.ts'
import type { MfsShared } from './parts/mfs.ts'
import type { NamesShared } from './parts/names.ts'
import type { NetworkShared } from './parts/network.ts'
import type { PinsShared } from './parts/pins.ts'
import type { ReadShared } from './parts/read.ts'
import type { SyncShared } from './parts/sync.ts'
import type { HashloomNode, NodeOptions } from './types.ts'

/**
 * What the parts of a node share. Parts start in the order of `create.ts`. While one starts, `node` and this object
 * hold only what the earlier ones gave; in a method they hold everything, so look a later part up there.
 */
export interface NodeContext
  extends KeysShared,
    NetworkShared,
    DagShared,
    PinsShared,
    AddShared,
    ReadShared,
    MfsShared,
    DatabasesShared,
    SyncShared,
    DriveShared,
    NamesShared {
  readonly options: NodeOptions
  readonly repository: Repository
  readonly node: HashloomNode
  /** Aborted with ERR_CLOSED when the node starts to close. */
  readonly closing: AbortSignal
  /** Steps run last first, and before the repository closes. */
  onClose(step: () => void | Promise<void>): void
}

export interface Part<Api, Shared = object> {
  /** Members of the node: public. */
  readonly api: Api
  /** Members of the context: for the other parts. */
  readonly shared?: Shared
}
