import type { CarSource, ImportedCar } from '@hashloom/car'
import type { Codec, Dag, ImmutablePath, PathLike, PutOptions } from '@hashloom/dag'
import { immutablePath } from '@hashloom/dag/internal'
import type { AbortOptions, Hasher } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { NodeContext, Part } from '../context.ts'

export interface DagPartOptions {
  /** IPLD codecs and hash functions beyond the built-in ones. */
  readonly codecs?: readonly Codec[] | undefined
  readonly hashers?: readonly Hasher[] | undefined
}

export interface DagPutOptions extends PutOptions {
  /** Pins the block and all that it links to. Without a pin, the next collection takes it. */
  readonly pin?: boolean | undefined
}

export interface DagImportOptions extends AbortOptions {
  /** The default is true. */
  readonly pinRoots?: boolean | undefined
}

export interface DagImport extends ImportedCar {
  /** The roots that were not pinned, because their DAG is neither whole in the CARs nor stored, each with the reason. */
  readonly unpinned: readonly { readonly cid: CID; readonly error: Error }[]
}

export interface NodeDag extends Dag {
  put(value: unknown, options?: DagPutOptions): Promise<CID>
  /** The DAG at a path, or at several, as a CAR. */
  export(paths: PathLike | readonly PathLike[], options?: AbortOptions): AsyncGenerator<Uint8Array, void>
  /** Stores a CAR and pins its roots, asking no peer. If the CAR is bad, it rejects and pins nothing. */
  import(car: CarSource, options?: DagImportOptions): Promise<DagImport>
  /** As `import`, for a DAG that is spread over several CARs. The roots are pinned after the last. */
  importAll(cars: Iterable<CarSource> | AsyncIterable<CarSource>, options?: DagImportOptions): Promise<DagImport>
}

export interface DagApi {
  readonly dag: NodeDag
}

export interface DagShared {
  /** Parses a content path, and replaces a name at its start by what the name points to. */
  resolvePath(path: PathLike, options?: AbortOptions): Promise<ImmutablePath>
}

export async function dagPart(context: NodeContext): Promise<Part<DagApi, DagShared>> {
  let loading: Promise<NodeDag> | undefined
  function load(): Promise<NodeDag> {
    context.closing.throwIfAborted()
    loading ??= import('./dag-methods.ts').then(({ dagMethods }) => dagMethods(context))
    return loading
  }
  const dag: NodeDag = {
    put: async (value, options) => (await load()).put(value, options),
    get: async (path, options) => (await load()).get(path, options),
    resolve: async (path, options) => (await load()).resolve(path, options),
    stat: async (path, options) => (await load()).stat(path, options),
    import: async (car, options) => (await load()).import(car, options),
    importAll: async (cars, options) => (await load()).importAll(cars, options),
    async *tree(path, options) {
      yield* (await load()).tree(path, options)
    },
    async *export(paths, options) {
      yield* (await load()).export(paths, options)
    },
  }
  const resolveName = async (name: string, options: AbortOptions): Promise<string> =>
    (await context.node.names.resolve(name, options)).path
  return {
    api: { dag },
    shared: { resolvePath: (path, { signal } = {}) => immutablePath(path, { resolveName, signal }) },
  }
}
