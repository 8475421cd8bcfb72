import { listingOf } from '@hashloom/directory'
import { decodeName } from '@hashloom/filenames'
import { type AbortOptions, type BlockReader, HashloomError, LIMITS } from '@hashloom/interface'
import type { Read, Step } from '@hashloom/read-ahead'
import { blockKey } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import { DAG_PB, decodeCid, decodeNode, type PbLink, type UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { compare } from 'uint8arrays/compare'
import { equals } from 'uint8arrays/equals'

/** One path at which two trees differ. */
export interface Difference {
  /** A directory that was added or removed is one difference. One that stays is `changed` only by mode or mtime. */
  readonly type: 'added' | 'removed' | 'changed'
  /** From the root, with a leading slash. */
  readonly path: string
  /** What the earlier tree has there. Undefined if it was added. */
  readonly before?: CID | undefined
  /** What the later tree has there. Undefined if it was removed. */
  readonly after?: CID | undefined
}

/** Options of `diff`. */
export interface DiffOptions extends AbortOptions {
  /** What the two roots are called in the paths; `/` by default. */
  readonly path?: string | undefined
}

interface Pair {
  readonly path: string
  readonly depth: number
  readonly before: CID | undefined
  readonly after: CID | undefined
}

/** Shards that are read at once. */
const CONCURRENCY = 16

/** What differs between two trees, by path. It reads no subtree and no shard that both have. */
export async function* diff(
  blocks: BlockReader,
  before: CID | undefined,
  after: CID | undefined,
  { path: top = '/', signal }: DiffOptions = {},
): AsyncGenerator<Difference, void> {
  const pace = createPacer()
  const stack: Pair[] = [{ path: top, depth: 0, before, after }]

  async function directory(cid: CID): Promise<UnixFsNode | undefined> {
    const node = cid.code === DAG_PB ? decodeNode(cid, await blocks.get(cid, { signal })) : undefined
    return node?.type === 'directory' || node?.type === 'shard' ? node : undefined
  }

  for (let pair = stack.pop(); pair !== undefined; pair = stack.pop()) {
    signal?.throwIfAborted()
    await pace()
    const { path, depth, before, after } = pair
    if (before === after || before?.equals(after)) continue
    if (before === undefined || after === undefined) {
      yield before === undefined ? { type: 'added', path, after } : { type: 'removed', path, before }
      continue
    }
    const now = await directory(after)
    const old = now && (await directory(before))
    if (old === undefined || now === undefined || metadataKey(old) !== metadataKey(now)) {
      yield { type: 'changed', path, before, after }
    }
    if (old === undefined || now === undefined) continue
    if (depth === LIMITS.dagDepth) throw new HashloomError('ERR_LIMIT', `${after} lies over ${depth} names deep`)
    const steps = (cid: CID, node: UnixFsNode): Step<PbLink>[] =>
      listingOf(blocks, cid, node).steps((item) => ({ item }))
    const [left, right] = await unshared(blocks, [steps(before, old), steps(after, now)], { signal })
    for (const { name, links } of pairUp(left, right).reverse()) {
      const [before, after] = links.map((link) => link && decodeCid(link.hash))
      stack.push({ path: `${path === '/' ? '' : path}/${decodeName(name)}`, depth: depth + 1, before, after })
    }
  }
}

function metadataKey({ mode, mtime }: UnixFsNode): string {
  return `${mode} ${mtime?.secs} ${mtime?.nsecs}`
}

/** The entries of two directories, less those in shards that both have. */
async function unshared(
  blocks: BlockReader,
  start: readonly (readonly Step<PbLink>[])[],
  options: AbortOptions,
): Promise<[PbLink[], PbLink[]]> {
  const entries: [PbLink[], PbLink[]] = [[], []]
  for (let level = start; level.some((steps) => steps.length > 0); ) {
    const shards = level.map((steps, side) => {
      const reads = new Map<string, Read<PbLink>>()
      for (const step of steps) {
        if ('item' in step) entries[side]!.push(step.item)
        else reads.set(blockKey(step.cid), step)
      }
      return reads
    })
    const next: Step<PbLink>[][] = [[], []]
    for (const [side, reads] of shards.entries()) {
      const own = [...reads].filter(([key]) => !shards[1 - side]!.has(key))
      for (let at = 0; at < own.length; at += CONCURRENCY) {
        const some = own.slice(at, at + CONCURRENCY)
        const read = await Promise.all(some.map(async ([, { cid, expand }]) => expand(await blocks.get(cid, options))))
        for (const steps of read) next[side]!.push(...steps)
      }
    }
    level = next
  }
  return entries
}

/** The names whose links differ, in order. Of entries that share a name, the first counts. */
function pairUp(...sides: [PbLink[], PbLink[]]): { name: Uint8Array; links: (PbLink | undefined)[] }[] {
  const [left, right] = sides.map((links) =>
    links
      .sort((a, b) => compare(a.name, b.name))
      .filter((link, i) => i === 0 || !equals(link.name, links[i - 1]!.name)),
  ) as [PbLink[], PbLink[]]
  const pairs: ReturnType<typeof pairUp> = []
  for (let i = 0, j = 0; i < left.length || j < right.length; ) {
    const order = i === left.length ? 1 : j === right.length ? -1 : compare(left[i]!.name, right[j]!.name)
    const [a, b] = [order <= 0 ? left[i++] : undefined, order >= 0 ? right[j++] : undefined]
    if (a === undefined || b === undefined || !equals(a.hash, b.hash))
      pairs.push({ name: (a ?? b)!.name, links: [a, b] })
  }
  return pairs
}
