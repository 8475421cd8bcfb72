import { HashloomError, LIMITS } from '@hashloom/interface'
import type { Step } from '@hashloom/read-ahead'
import { decodeCid, decodeNode, fileSizeOf, type UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { failedAt, isUnixFs } from './entry.ts'

/** The bytes of a file that are wanted. */
export interface Span {
  readonly start: number
  readonly end: number
  /** Whether the leaf in which the span ends is given to its own end. */
  readonly wholeLastLeaf?: boolean
  /** The file's path, for messages. */
  readonly label: string
}

/** The block of a file's part, decoded. Throws ERR_CORRUPT unless it has the size that its parent gave it. */
function decodePart(cid: CID, bytes: Uint8Array, size: number, depth: number): UnixFsNode {
  if (depth > LIMITS.dagDepth) {
    throw new HashloomError('ERR_LIMIT', `block ${cid} lies over ${LIMITS.dagDepth} links deep in its file`)
  }
  if (!isUnixFs(cid)) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} is not UnixFS, but a file links to it`)
  }
  const node = decodeNode(cid, bytes)
  const actual = fileSizeOf(cid, node)
  if (actual !== size) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} holds ${actual} bytes where its parent says ${size}`)
  }
  return node
}

/**
 * The steps that give what a span covers of a node, whose content starts at byte `offset` of the file. A part outside
 * the span is not read, and nor is an empty one, so every block that is read leads to at least one byte.
 */
export function contentSteps(node: UnixFsNode, span: Span, offset = 0, depth = 0): Step<Uint8Array>[] {
  const { start, end } = span
  const { data, links, blockSizes } = node
  const steps: Step<Uint8Array>[] = []
  let position = offset + (data?.length ?? 0)
  if (start >= end) return steps
  if (data !== undefined && position > Math.max(start, offset)) {
    const stop = span.wholeLastLeaf ? data.length : Math.min(data.length, end - offset)
    const part = start <= offset && stop === data.length ? data : data.subarray(Math.max(0, start - offset), stop)
    // The reader may recycle what it is given, and the links below are views of the same block.
    steps.push({ item: links.length === 0 ? part : part.slice() })
  }
  const explain = (error: unknown): unknown => failedAt(span.label, error)
  for (let i = 0; i < links.length && position < end; i++) {
    const size = blockSizes[i]!
    const from = position
    position += size
    if (size === 0 || position <= start) continue
    const cid = decodeCid(links[i]!.hash)
    steps.push({
      cid,
      // Content that no block could hold is under an inner node, which is usually small.
      size: size > LIMITS.blockSize ? LIMITS.blockSize / 8 : size,
      expand: (bytes) => contentSteps(decodePart(cid, bytes, size, depth + 1), span, from, depth + 1),
      explain,
    })
  }
  return steps
}
