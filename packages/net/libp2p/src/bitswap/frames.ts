import { HashloomError } from '@hashloom/interface'
import { malformed } from './protobuf.ts'

/** The protocol's limit. */
export const MAX_MESSAGE_SIZE: number = 4 * 1024 * 1024

/** The room that one peer has for messages that are still arriving, over all its streams. */
export interface Budget {
  left: number
}

/** Cuts a stream into messages, each of which has its length in front as a varint. */
export async function* readFrames(
  chunks: AsyncIterable<Uint8Array>,
  budget: Budget,
  recycle?: (chunk: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  let length = 0
  let shift = 0
  let frame: Uint8Array | undefined
  let filled = 0
  try {
    for await (const chunk of chunks) {
      for (let offset = 0; offset < chunk.length; ) {
        if (frame === undefined) {
          const byte = chunk[offset++]!
          length += (byte & 0x7f) * 2 ** shift
          shift += 7
          if (length > MAX_MESSAGE_SIZE || shift > 28) {
            throw new HashloomError('ERR_LIMIT', `a Bitswap message has more than ${MAX_MESSAGE_SIZE} bytes`)
          }
          if (byte >= 0x80) continue
          if (length > budget.left) throw new HashloomError('ERR_LIMIT', 'too many Bitswap messages are unfinished')
          budget.left -= length
          frame = new Uint8Array(length)
        }
        const taken = Math.min(length - filled, chunk.length - offset)
        frame.set(chunk.subarray(offset, offset + taken), filled)
        offset += taken
        filled += taken
        if (filled < length) break
        yield frame
        budget.left += length
        frame = undefined
        length = shift = filled = 0
      }
      recycle?.(chunk)
    }
    if (shift > 0) throw malformed('the stream ends inside it')
  } finally {
    budget.left += frame?.length ?? 0
  }
}
