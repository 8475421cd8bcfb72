import { ByteSet } from '@hashloom/byte-set'
import { type AbortOptions, type Block, type BlockReader, HashloomError } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { linksOf } from './block.ts'
import type { CodecOptions } from './codecs.ts'
import { Pending } from './pending.ts'

/** No more is read ahead while this many bytes wait for their turn. */
const WAITING_BYTES = 16 * 1024 * 1024

/** More are decoded again when asked for: a caller still holds one block while the links of the next are read. */
const KEPT_LINKS = 16_384

/** How far a walk reads ahead, and what it leaves out. */
export interface TraverseOptions extends AbortOptions {
  /** How many visits may run before their turn. The default is 16. */
  readonly readAhead?: number | undefined
  /** The bytes of CIDs to pass over. Visited ones are added, so walks that share a set repeat nothing. */
  readonly seen?: ByteSet | undefined
}

/** What a step of `traverse` tells it about one block. Add to it what the caller is to be given. */
export interface Visited {
  /** Where to go from here. A function is called in the block's turn, so that only one long list is decoded at a time. */
  readonly links: readonly CID[] | (() => readonly CID[] | Promise<readonly CID[]>)
  /** What the visit holds in memory, if anything. */
  readonly bytes?: Uint8Array | undefined
}

/** A block as `walk` yields it. */
export interface WalkedBlock extends Block {
  /** The CIDs in the block, in order, repeats included. */
  readonly links: readonly CID[]
}

/** As for `traverse`, with the codecs that find the links. */
export interface WalkOptions extends TraverseOptions, CodecOptions {}

/** The blocks under `roots`, depth first, parents before children, and each CID once: the order of a CAR. */
export async function* walk(
  blocks: BlockReader,
  roots: readonly CID[],
  options: WalkOptions = {},
): AsyncGenerator<WalkedBlock, void> {
  let kept: readonly CID[] | undefined
  function follow(block: Block): readonly CID[] {
    const links = linksOf(block, options)
    kept = links.length <= KEPT_LINKS ? links : undefined
    return links
  }
  async function visit(cid: CID, abort: AbortOptions): Promise<Block & Visited> {
    const block = { cid, bytes: await blocks.get(cid, abort) }
    return { ...block, links: () => follow(block) }
  }
  for await (const { cid, bytes } of traverse(roots, visit, options)) {
    if (kept !== undefined) yield { cid, bytes, links: kept }
    else {
      yield {
        cid,
        bytes,
        get links() {
          return linksOf({ cid, bytes }, options)
        },
      }
    }
  }
}

/**
 * `walk` with a step of your own, which can prune, or go past a missing block. The cost follows the number of distinct
 * CIDs, whatever the depth and however much is shared. Visits start out of order; results and errors come in order.
 */
export async function* traverse<T extends Visited>(
  roots: readonly CID[],
  visit: (cid: CID, options: AbortOptions) => Promise<T>,
  { readAhead = 16, seen = new ByteSet(), signal }: TraverseOptions = {},
): AsyncGenerator<T, void> {
  if (!Number.isInteger(readAhead) || readAhead < 0) {
    throw new HashloomError('ERR_INVALID', `readAhead must be a whole number, not ${readAhead}`)
  }
  // Each early visit has a signal to itself, since Node warns of many listeners on one. They are slow to make, so reused.
  const lanes: AbortController[] = []
  const idle: AbortController[] = []
  const endLanes = (): void => {
    for (const lane of lanes) lane.abort(signal?.reason)
  }
  const pace = createPacer()
  const stack = new Pending(roots)
  const early = new Map<string, Promise<T>>()
  let waiting = 0

  function startEarly(): void {
    for (
      let depth = 0;
      depth < readAhead && lanes.length - idle.length < readAhead && waiting < WAITING_BYTES;
      depth++
    ) {
      const pending = stack.peek(depth)
      if (pending === undefined) return
      if (pending.considered) continue
      pending.considered = true
      const key = keyOf(pending.cid)
      if (early.has(key) || seen.has(pending.cid.bytes)) continue
      if (idle.length === 0) idle.push(lanes[lanes.push(new AbortController()) - 1]!)
      const lane = idle.pop()!
      const result = visit(pending.cid, { signal: lane.signal })
      early.set(key, result)
      result.then(
        ({ bytes }) => {
          idle.push(lane)
          waiting += bytes?.length ?? 0
        },
        () => idle.push(lane),
      )
    }
  }

  /** Not in the loop: a generator holds on to its temporary values, and a list of links can take 140 MB. */
  function descend({ links }: Visited): void | Promise<void> {
    const found = typeof links === 'function' ? links() : links
    return found instanceof Promise ? found.then((later) => stack.push(later)) : stack.push(found)
  }

  signal?.addEventListener('abort', endLanes)
  try {
    for (let cid = stack.pop(); cid !== undefined; cid = stack.pop()) {
      const pause = pace()
      if (pause !== undefined) await pause
      signal?.throwIfAborted()
      if (!seen.add(cid.bytes)) continue
      const key = keyOf(cid)
      const started = early.get(key)
      early.delete(key)
      const result = started ?? visit(cid, { signal })
      startEarly()
      const visited = await result
      if (started !== undefined) waiting -= visited.bytes?.length ?? 0
      await descend(visited)
      yield visited
    }
  } finally {
    signal?.removeEventListener('abort', endLanes)
    if (early.size > 0) {
      endLanes()
      // A visit may write, so none outlives the walk and the caller's lease.
      await Promise.allSettled(early.values())
    }
  }
}

function keyOf({ bytes }: CID): string {
  // An identity CID can be too long to spread into arguments.
  return bytes.length > 1024 ? bytes.join() : String.fromCharCode.apply(null, bytes as unknown as number[])
}
