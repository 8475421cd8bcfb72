import { ByteSet } from '@hashloom/byte-set'
import { type CarSource, exportCar, importCar } from '@hashloom/car'
import { createDag, type Dag, linksOf, type PathLike, wholeBlock } from '@hashloom/dag'
import { childFinder } from '@hashloom/exporter'
import { type AbortOptions, type Block, type BlockReader, type BlockWriter, HashloomError } from '@hashloom/interface'
import { createPins } from '@hashloom/pins'
import { checkProtection } from '@hashloom/protection'
import { withLease } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import type { DagImport, DagImportOptions, NodeDag } from '../api/dag.ts'
import type { Context } from '../context.ts'
import { refusePrivateExport } from './dag-private.ts'

export type DagContext = Context<'reader' | 'resolvePath' | 'loadPins' | 'announce'>

const DAG_PB = 0x70
const LARGE = 16 * 1024

function isLargeLeaf(block: Block): boolean {
  try {
    return block.cid.code === DAG_PB && block.bytes.length >= LARGE && linksOf(block).length === 0
  } catch {
    // If a root leads to it, pinning says what is wrong.
    return false
  }
}

export function dagMethods(context: DagContext): NodeDag {
  const { repository } = context
  const { codecs, hashers } = context.options

  function dagOver(reader: BlockReader, writer: BlockWriter = repository.blocks): Dag {
    return createDag(
      {
        get: (cid, options) => reader.get(cid, options),
        putMany: (blocks, options) => writer.putMany(blocks, options),
      },
      { codecs, hashers, findChild: childFinder(reader) },
    )
  }

  /** Makes a method that reads through one block session. */
  function reading<O extends AbortOptions, T>(call: (dag: Dag, path: PathLike, options?: O) => Promise<T>) {
    return async (input: PathLike, options?: O): Promise<T> => {
      const path = await context.resolvePath(input, options)
      const reader = context.reader(path.cid, { cache: true })
      try {
        return await call(dagOver(reader), path, options)
      } finally {
        await reader.close()
      }
    }
  }

  const resolve: Dag['resolve'] = reading((dag, path, options) => dag.resolve(path, options))

  async function importAll(
    cars: Iterable<CarSource> | AsyncIterable<CarSource>,
    options: DagImportOptions = {},
  ): Promise<DagImport> {
    checkProtection('dag.import', options)
    const { pinRoots = true, signal } = options
    return withLease(repository, async (lease) => {
      const roots = new Map<string, CID>()
      // Most of a CAR's bytes are in the leaves of files. Noting them saves reading them all again to pin.
      const leaves = new ByteSet()
      let first: CID | undefined
      const onRoots = (named: readonly CID[]): void => {
        first = named[0]
      }
      const writer: BlockWriter = {
        borrows: lease.borrows === true,
        async putMany(batch, options) {
          refusePrivateExport(first, batch)
          await lease.putMany(batch, options)
          for (const block of pinRoots ? batch : []) if (isLargeLeaf(block)) leaves.add(block.cid.bytes)
        },
      }
      let blocks = 0
      let size = 0
      for await (const car of cars) {
        const imported = await importCar(writer, car, { hashers, onRoots, signal })
        for (const root of imported.roots) roots.set(root.toString(), root)
        blocks += imported.blocks
        size += imported.size
      }
      const unpinned = []
      // These pins ask no peer: a CAR that lacks a block must not leave the import waiting for it.
      const pins = createPins(repository, { codecs, hashers, onPin: ({ cid }) => context.announce(cid) })
      for (const cid of pinRoots ? roots.values() : []) {
        try {
          await pins.add(cid, { signal, skip: ({ bytes }) => leaves.has(bytes) })
        } catch (error) {
          signal?.throwIfAborted()
          if (!(error instanceof HashloomError)) throw error
          unpinned.push({ cid, error })
        }
      }
      return { roots: [...roots.values()], blocks, size, unpinned }
    })
  }

  return {
    put: (value, options = {}) =>
      withLease(repository, async (lease) => {
        const cid = await dagOver(lease, lease).put(value, options)
        if (options.pin) await (await context.loadPins()).add(cid, { signal: options.signal })
        return cid
      }),
    get: reading((dag, path, options) => dag.get(path, options)) as Dag['get'],
    stat: reading((dag, path, options) => dag.stat(path, options)),
    resolve,
    async *tree(input, options) {
      const path = await context.resolvePath(input, options)
      const reader = context.reader(path.cid, { cache: true })
      try {
        yield* dagOver(reader).tree(path, options)
      } finally {
        await reader.close()
      }
    },
    async *export(paths, options = {}) {
      checkProtection('dag.export', options)
      const { signal } = options
      const roots: CID[] = []
      for (const path of [paths].flat()) roots.push(wholeBlock(await resolve(path, { signal })))
      if (roots[0] === undefined) throw new HashloomError('ERR_INVALID', 'there is nothing to export: give a path')
      const reader = context.reader(roots[0], { cache: true })
      try {
        yield* exportCar(reader, roots, { codecs, signal })
      } finally {
        await reader.close()
      }
    },
    import: (car, options) => importAll([car], options),
    importAll,
  }
}
