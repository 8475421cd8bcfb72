import { ByteSet } from '@hashloom/byte-set'
import type { Block, BlockReader } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { namedLinks } from './ls-links.ts'

export interface Edge {
  readonly from: CID
  readonly to: CID
  readonly name: string
}

interface Pending extends Edge {
  readonly depth: number
  bytes?: Promise<Uint8Array>
}

export interface RefsOptions {
  readonly unique: boolean
  /** Negative for none. */
  readonly maxDepth: number
  readonly signal: AbortSignal
}

/** Under ten, since all reads listen to one signal. */
const READ_AHEAD = 8

/** Gives a function that yields the edges under a block, depth first. With `unique`, its calls share what they have seen. */
export function edgeWalker({
  unique,
  maxDepth,
  signal,
}: RefsOptions): (blocks: BlockReader, root: Block) => AsyncGenerator<Edge> {
  const seen = new ByteSet()
  /** Under a limit, a block that turns up again nearer the root has more of its subtree within reach. */
  const depths = new Map<string, number>()
  const pace = createPacer()

  function isDone({ to, depth }: Pending): boolean {
    return unique && seen.has(to.bytes) && (maxDepth < 0 || depths.get(`${to}`)! <= depth)
  }

  return async function* (blocks, root) {
    const stack: Pending[] = []
    async function enter(block: Block, depth: number): Promise<void> {
      if (depth === maxDepth) return
      for (const { cid, name } of (await namedLinks(block)).reverse()) {
        stack.push({ from: block.cid, to: cid, name, depth: depth + 1 })
      }
    }
    await enter(root, 0)
    for (let edge = stack.pop(); edge !== undefined; edge = stack.pop()) {
      await pace()
      signal.throwIfAborted()
      if (isDone(edge)) continue
      // Each target is read before it is named, so that listing a DAG also fetches it.
      const bytes = edge.bytes ?? blocks.get(edge.to, { signal })
      for (const next of stack.slice(-READ_AHEAD)) {
        if (next.bytes !== undefined || isDone(next)) continue
        next.bytes = blocks.get(next.to, { signal })
        next.bytes.catch(() => {})
      }
      const block = { cid: edge.to, bytes: await bytes }
      if (!unique || seen.add(edge.to.bytes)) yield edge
      if (unique && maxDepth >= 0) depths.set(`${edge.to}`, edge.depth)
      const height = stack.length
      await enter(block, edge.depth)
      // What the new edges have pushed out of reach is let go, or a deep DAG would hold some blocks for each level.
      for (let i = Math.max(0, height - 64); i < Math.min(height, stack.length - 64); i++) stack[i]!.bytes = undefined
    }
  }
}
