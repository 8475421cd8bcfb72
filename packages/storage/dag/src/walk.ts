import { type AbortOptions, type Block, type BlockReader, HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { linksOf } from './block.ts'
import { ByteSet } from './byte-set.ts'
import type { CodecOptions } from './codecs.ts'
import { createPacer } from './pace.ts'

/** No more is read ahead while this many bytes wait for their turn. */
const WAITING_BYTES = 16 * 1024 * 1024

export interface TraverseOptions extends AbortOptions {
  /** How many visits may run before their turn. The default is 16. */
  readonly readAhead?: number | undefined
  /** The bytes of CIDs to pass over. Visited ones are added, so walks that share a set visit nothing twice. */
  readonly seen?: ByteSet | undefined
}

export interface Visited {
  /** Where to go from here. */
  readonly links: readonly CID[]
  /** What the visit holds in memory, if anything. */
  readonly bytes?: Uint8Array | undefined
}

export interface WalkedBlock extends Block {
  readonly links: readonly CID[]
}

export interface WalkOptions extends TraverseOptions, CodecOptions {}

/** The blocks under `roots`, depth first, parents before children, and each CID once: the order of a CAR. */
export function walk(
  blocks: BlockReader,
  roots: readonly CID[],
  options: WalkOptions = {},
): AsyncGenerator<WalkedBlock, void> {
  return traverse(
    roots,
    async (cid, abort) => {
      const bytes = await blocks.get(cid, abort)
      return { cid, bytes, links: linksOf({ cid, bytes }, options) }
    },
    options,
  )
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
  const ended = new AbortController()
  const forward = (): void => ended.abort(signal?.reason)
  const abort = { signal: ended.signal }
  const pace = createPacer()
  const stack = roots.map((cid) => ({ cid, considered: false })).reverse()
  const early = new Map<string, Promise<T>>()
  let running = 0
  let waiting = 0

  function startEarly(): void {
    const last = Math.max(0, stack.length - readAhead)
    for (let i = stack.length - 1; i >= last && running < readAhead && waiting < WAITING_BYTES; i--) {
      const pending = stack[i]!
      if (pending.considered) continue
      pending.considered = true
      const key = keyOf(pending.cid)
      if (early.has(key) || seen.has(pending.cid.bytes)) continue
      const result = visit(pending.cid, abort)
      early.set(key, result)
      running++
      result.then(
        ({ bytes }) => {
          running--
          waiting += bytes?.length ?? 0
        },
        () => running--,
      )
    }
  }

  signal?.addEventListener('abort', forward)
  try {
    while (stack.length > 0) {
      const pause = pace()
      if (pause !== undefined) await pause
      signal?.throwIfAborted()
      const { cid } = stack.pop()!
      if (!seen.add(cid.bytes)) continue
      const key = keyOf(cid)
      const started = early.get(key)
      early.delete(key)
      const result = started ?? visit(cid, abort)
      startEarly()
      const visited = await result
      if (started !== undefined) waiting -= visited.bytes?.length ?? 0
      for (let i = visited.links.length - 1; i >= 0; i--) stack.push({ cid: visited.links[i]!, considered: false })
      yield visited
    }
  } finally {
    signal?.removeEventListener('abort', forward)
    if (early.size > 0) {
      ended.abort()
      // A visit may write, so none outlives the walk and the caller's lease.
      await Promise.allSettled(early.values())
    }
  }
}

function keyOf({ bytes }: CID): string {
  // An identity CID can be too long to spread into arguments.
  return bytes.length > 1024 ? bytes.join() : String.fromCharCode.apply(null, bytes as unknown as number[])
}
