import { asLink } from '@hashloom/cbor'
import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type BlockWriter,
  type Hasher,
  HashloomError,
  LIMITS,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { decodeBlock, type EncodeOptions, encodeBlock } from './block.ts'
import { extendPath, immutablePath, type PathLike } from './content-path.ts'
import { type Resolved, type ResolveOptions, resolvePath, stepInside } from './resolve.ts'
import { membersOf } from './values.ts'
import { walk } from './walk.ts'

/** Settings for every call of a `Dag`. */
export interface DagOptions extends Omit<ResolveOptions, 'signal'> {
  /** Hash functions of your own, which `put` may name. */
  readonly hashers?: readonly Hasher[] | undefined
}

/** The codec, hash function and CID version of the block that `put` makes. */
export interface PutOptions extends Omit<EncodeOptions, 'codecs' | 'hashers'>, AbortOptions {}

/** For a call that takes a path. */
export interface PathOptions extends AbortOptions {
  /** Appended to the first argument. */
  readonly path?: string | undefined
}

/** How far `get` follows its path. */
export interface GetOptions extends PathOptions {
  /** Stop at the first link, and give that link as the value. */
  readonly localResolve?: boolean | undefined
}

/** How far `tree` lists. */
export interface TreeOptions extends PathOptions {
  /** Go on into linked blocks. */
  readonly recursive?: boolean | undefined
}

/** For `stat`, which may take long on a large DAG. */
export interface StatOptions extends PathOptions {
  /** Hears of each block as it is counted. */
  readonly onBlock?: ((block: Block) => void) | undefined
}

/** What `get` has found, and where. */
export interface DagValue<T = unknown> {
  /** Decoded, with each link as a `CID`. Its type is the caller's word, and is not checked. */
  readonly value: T
  /** The block that holds the value. */
  readonly cid: CID
  /** What `localResolve` left of the path. Otherwise empty. */
  readonly remainderPath: string
}

/** The size of a DAG. */
export interface DagStat {
  /** Its root. */
  readonly cid: CID
  /** How many distinct blocks it has, the root included. */
  readonly blocks: number
  /** The sum of their lengths, in bytes. */
  readonly size: number
}

/** Stores values as blocks, and reads them by paths that cross links. */
export interface Dag {
  /** Stores the value as one block. Each `CID` in it becomes a link. */
  put(value: unknown, options?: PutOptions): Promise<CID>
  /** The value at a path. Rejects with ERR_NOT_FOUND if a name or a block on the way is absent. */
  get<T = unknown>(path: PathLike, options?: GetOptions): Promise<DagValue<T>>
  /** Every path inside the value, parents first. */
  tree(path: PathLike, options?: TreeOptions): AsyncGenerator<string, void>
  /** The last block on a path, and what is left of the path inside it. */
  resolve(path: PathLike, options?: PathOptions): Promise<Resolved>
  /** Reads every block under a path, and counts a shared one once. */
  stat(path: PathLike, options?: StatOptions): Promise<DagStat>
}

/** Values in blocks, with paths that cross links. */
export function createDag(blocks: BlockReader & BlockWriter, settings: DagOptions = {}): Dag {
  checkProtection('createDag', settings)
  async function start(input: PathLike, { path = '', signal }: PathOptions) {
    return extendPath(await immutablePath(input, { ...settings, signal }), path)
  }

  async function resolve(input: PathLike, options: PathOptions = {}): Promise<Resolved> {
    return resolvePath(blocks, await start(input, options), { ...settings, signal: options.signal })
  }

  async function get<T>(input: PathLike, options: GetOptions = {}): Promise<DagValue<T>> {
    for (let path = await start(input, options); ; ) {
      const { value, rest } = await stepInside(blocks, path, { ...settings, signal: options.signal })
      const link = asLink(value)
      // A block that is nothing but a link is its own value, unless the path goes on.
      if (link === undefined || options.localResolve || path.segments.length === 0) {
        return { value: value as T, cid: path.cid, remainderPath: rest.join('/') }
      }
      path = { ...path, cid: link, segments: rest }
    }
  }

  async function* tree(input: PathLike, options: TreeOptions = {}): AsyncGenerator<string, void> {
    const { recursive, signal } = options
    const root = await get(input, options)
    const pace = createPacer()
    const levels = [{ prefix: '', members: membersOf(root.value).reverse() }]
    for (let level = levels.at(-1); level !== undefined; level = levels.at(-1)) {
      await pace()
      signal?.throwIfAborted()
      const next = level.members.pop()
      if (next === undefined) {
        levels.pop()
        continue
      }
      if (levels.length > LIMITS.dagDepth) {
        throw new HashloomError('ERR_LIMIT', `a path under ${root.cid} is over ${LIMITS.dagDepth} names deep`)
      }
      const path = level.prefix + next[0]
      yield path
      let value = next[1]
      for (let cid = asLink(value); recursive && cid !== undefined; cid = asLink(value)) {
        value = decodeBlock({ cid, bytes: await blocks.get(cid, { signal }) }, settings)
      }
      levels.push({ prefix: `${path}/`, members: membersOf(value).reverse() })
    }
  }

  return {
    async put(value, options = {}) {
      const block = await encodeBlock(value, { ...options, codecs: settings.codecs, hashers: settings.hashers })
      await blocks.putMany([block], { signal: options.signal })
      return block.cid
    },
    get,
    tree,
    resolve,
    async stat(input, options = {}) {
      const cid = wholeBlock(await resolve(input, options))
      const stat = { cid, blocks: 0, size: 0 }
      for await (const block of walk(blocks, [cid], { codecs: settings.codecs, signal: options.signal })) {
        stat.blocks++
        stat.size += block.bytes.length
        options.onBlock?.(block)
      }
      return stat
    },
  }
}

/** The CID of a path that has to name a block, not a value inside one. */
export function wholeBlock({ cid, remainder }: Resolved): CID {
  if (remainder.length === 0) return cid
  throw new HashloomError('ERR_INVALID', `${cid}/${remainder.join('/')} is a value inside a block, not a block`)
}
