import { HashloomError, LIMITS } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'

export type Chunks = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** The bytes of the block `cid`, as a plain array. Throws ERR_LIMIT as soon as they are too many. */
export async function joinChunks(chunks: Chunks, cid: CID): Promise<Uint8Array> {
  const parts: Uint8Array[] = []
  let size = 0
  for await (const part of chunks instanceof Uint8Array ? [chunks] : chunks) {
    parts.push(part)
    size += part.length
    if (size > LIMITS.blockSize) throw new HashloomError('ERR_LIMIT', `block ${cid} is over ${LIMITS.blockSize} bytes`)
  }
  if (parts.length === 1) return new Uint8Array(parts[0]!.buffer, parts[0]!.byteOffset, size)
  return concat(parts)
}
