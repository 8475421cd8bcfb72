import { itemEnd } from '@hashloom/cbor'
import { HashloomError, LIMITS } from '@hashloom/interface'

const FIRST_LOOK = 64 * 1024

/** The most that `splitSequence` holds. */
export const SEQUENCE_MEMORY: number = 2 * LIMITS.blockSize

/** The CBOR items in a stream that has no framing, in batches, wherever its chunks begin and end. */
export async function* splitSequence(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array[]> {
  let buffer = new Uint8Array(FIRST_LOOK)
  let size = 0

  // An item's end is found only by reading it from its start, so that is tried only when the buffer is full.
  function* drain(): Generator<Uint8Array[]> {
    const items: Uint8Array[] = []
    let start = 0
    try {
      const bytes = buffer.subarray(0, size)
      for (let end = itemEnd(bytes); end !== undefined; end = itemEnd(bytes, start)) {
        items.push(bytes.slice(start, end))
        start = end
      }
    } finally {
      // Also before garbage is reported: the blocks in front of it are whole.
      if (items.length > 0) yield items
    }
    size -= start
    if (size > LIMITS.blockSize) throw new HashloomError('ERR_LIMIT', `a head has more than ${LIMITS.blockSize} bytes`)
    const rest = buffer.subarray(start, start + size)
    buffer = new Uint8Array(Math.max(FIRST_LOOK, 2 * size))
    buffer.set(rest)
  }

  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      const part = chunk.subarray(0, buffer.length - size)
      buffer.set(part, size)
      size += part.length
      chunk = chunk.subarray(part.length)
      if (size === buffer.length) yield* drain()
    }
  }
  yield* drain()
  if (size > 0) throw new HashloomError('ERR_CORRUPT', 'the stream ends inside a head')
}
