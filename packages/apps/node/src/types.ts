import type { Repository } from '@hashloom/interface'
import type { AddApi, AddPartOptions } from './parts/add.ts'
import type { DagApi, DagPartOptions } from './parts/dag.ts'
import type { DatabasesApi, DatabasesPartOptions } from './parts/databases.ts'
import type { DrivePartOptions, DrivesApi } from './parts/drive.ts'
import type { KeysApi, KeysPartOptions } from './parts/keys.ts'
import type { MfsApi, MfsPartOptions } from './parts/mfs.ts'
import type { NamesApi, NamesPartOptions } from './parts/names.ts'
import type { AnyNetwork, NetworkApi, NetworkPartOptions } from './parts/network.ts'
import type { PinsApi, PinsPartOptions } from './parts/pins.ts'
import type { ReadApi, ReadPartOptions } from './parts/read.ts'
import type { SyncApi, SyncPartOptions } from './parts/sync.ts'
import type { StorageOptions } from './storage.ts'

export interface NodeOptions<N extends AnyNetwork = AnyNetwork>
  extends StorageOptions,
    KeysPartOptions,
    NetworkPartOptions<N>,
    DagPartOptions,
    PinsPartOptions,
    AddPartOptions,
    ReadPartOptions,
    MfsPartOptions,
    DatabasesPartOptions,
    SyncPartOptions,
    DrivePartOptions,
    NamesPartOptions {}

export interface HashloomNode<N extends AnyNetwork = AnyNetwork>
  extends KeysApi,
    NetworkApi<N>,
    DagApi,
    PinsApi,
    AddApi,
    ReadApi,
    MfsApi,
    DatabasesApi,
    SyncApi,
    DrivesApi,
    NamesApi {
  /** The local stores, for use with the single packages. */
  readonly repository: Repository
  /** Stops the network, closes what is open and releases the directory. Calling it again does no harm. */
  close(): Promise<void>
}
