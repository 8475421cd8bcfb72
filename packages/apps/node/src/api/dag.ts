import type { CarSource, ImportedCar } from '@hashloom/car'
import type { Dag, PathLike, PutOptions } from '@hashloom/dag'
import type { SessionOptions } from '@hashloom/exchange'
import type { AbortOptions, BlockSession, Blockstore } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** `node.blocks`: the block store, whose `get` also asks the network. */
export interface NodeBlocks extends Blockstore {
  /**
   * Reads blocks that belong together, such as those under `root`, from the same few sources. Close it afterwards.
   * With the address of a private database as `scope`, it asks only that database's members.
   */
  session(root: CID, options?: SessionOptions & { readonly scope?: string | undefined }): BlockSession
  /** For serving others: the same blocks, but those of private databases are absent. */
  readonly public: Pick<NodeBlocks, 'get' | 'has'> & { session(root: CID): BlockSession }
}

/** What `dag.put` takes. */
export interface DagPutOptions extends PutOptions {
  /** Pins the block and all that it links to. Without a pin, the next collection takes it. */
  readonly pin?: boolean | undefined
}

/** What `dag.import` takes. */
export interface DagImportOptions extends AbortOptions {
  /** Pins the roots that the CAR names. The default is true. */
  readonly pinRoots?: boolean | undefined
}

/** What `dag.import` stored. */
export interface DagImport extends ImportedCar {
  /** The roots that were not pinned, because their DAG is neither whole in the CARs nor stored, each with the reason. */
  readonly unpinned: readonly { readonly cid: CID; readonly error: Error }[]
}

/** `node.dag`: linked values of any codec, and CAR files. */
export interface NodeDag extends Dag {
  /** Encodes and stores a value, and resolves to its CID. */
  put(value: unknown, options?: DagPutOptions): Promise<CID>
  /** The DAG at a path, or at several, as a CAR. */
  export(paths: PathLike | readonly PathLike[], options?: AbortOptions): AsyncGenerator<Uint8Array, void>
  /** Stores a CAR and pins its roots, asking no peer. If the CAR is bad, it rejects and pins nothing. */
  import(car: CarSource, options?: DagImportOptions): Promise<DagImport>
  /** As `import`, for a DAG that is spread over several CARs. The roots are pinned after the last. */
  importAll(cars: Iterable<CarSource> | AsyncIterable<CarSource>, options?: DagImportOptions): Promise<DagImport>
}
