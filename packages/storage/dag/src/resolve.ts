import { asLink } from '@hashloom/cbor'
import { type AbortOptions, type Block, type BlockReader, HashloomError } from '@hashloom/interface'
import type { PBNode } from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import { decodeBlock } from './block.ts'
import { type CodecOptions, DAG_PB } from './codecs.ts'
import { type ImmutablePath, immutablePath, type NameOptions, type PathLike } from './content-path.ts'
import { quote } from './parse-cid.ts'
import { memberOf } from './values.ts'

/** What following a path may need beside the blocks: codecs, names and directories. */
export interface ResolveOptions extends CodecOptions, NameOptions {
  /** Finds a name in a dag-pb block. The default looks through its links, so it knows no sharded directories. */
  readonly findChild?: ((parent: Block, name: string, options: AbortOptions) => Promise<CID | undefined>) | undefined
}

/** Where a path ends: at a block, or at a value inside one. */
export interface Resolved {
  /** The last block on the path. If the path ends at a link, it has not been read. */
  readonly cid: CID
  /** The rest of the path, inside that block. It is known to lead to a value. */
  readonly remainder: readonly string[]
  /** The blocks that the path went through before that one. */
  readonly trail: readonly CID[]
}

/** Follows a path across links, reading only the blocks on it. */
export async function resolvePath(
  blocks: BlockReader,
  input: PathLike,
  options: ResolveOptions = {},
): Promise<Resolved> {
  const path = await immutablePath(input, options)
  const trail: CID[] = []
  let { cid, segments } = path
  while (segments.length > 0) {
    const { value, rest } = await stepInside(blocks, { ...path, cid, segments }, options)
    const link = asLink(value)
    if (link === undefined) break
    trail.push(cid)
    cid = link
    segments = rest
  }
  return { cid, remainder: segments, trail }
}

/** Follows the path inside its first block, to its end or to a link. */
export async function stepInside(
  blocks: BlockReader,
  { namespace, cid, segments }: ImmutablePath,
  options: ResolveOptions,
): Promise<{ value: unknown; rest: readonly string[] }> {
  const abort = { signal: options.signal }
  const block = { cid, bytes: await blocks.get(cid, abort) }
  const [name] = segments
  if (name !== undefined && namespace === 'ipfs' && cid.code === DAG_PB) {
    const child = await (options.findChild ?? namedLink)(block, name, abort)
    if (child === undefined) throw noLink(name, cid)
    return { value: child, rest: segments.slice(1) }
  }
  let value = decodeBlock(block, options)
  let taken = 0
  for (; taken < segments.length && asLink(value) === undefined; taken++) {
    value = memberOf(value, segments[taken]!)
    if (value === undefined) throw noLink(segments[taken]!, [cid, ...segments.slice(0, taken)].join('/'))
  }
  return { value, rest: segments.slice(taken) }
}

async function namedLink(parent: Block, name: string): Promise<CID | undefined> {
  return (decodeBlock(parent) as PBNode).Links.find(({ Name }) => Name === name)?.Hash
}

function noLink(name: string, parent: CID | string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `no link named ${quote(name)} under ${parent}`)
}
