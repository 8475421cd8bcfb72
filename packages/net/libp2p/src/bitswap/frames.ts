import { HashloomError } from '@hashloom/interface'
import { reader } from 'protons-runtime'
import { malformed } from './message.ts'

/** The protocol's limit. */
export const MAX_MESSAGE_SIZE: number = 4 * 1024 * 1024
/** The bytes of that size as a varint. */
const MAX_PREFIX = 4

/** The room that one peer has for messages that are still arriving, over all its streams. */
export interface Budget {
  left: number
}

/** Cuts a stream into messages, each of which has its length in front as a varint. */
export async function* readFrames(
  chunks: AsyncIterable<Uint8Array>,
  budget: Budget,
  /** Gets each chunk once it has been copied, and whether it has left a message unfinished. */
  copied?: (chunk: Uint8Array, unfinished: boolean) => void,
): AsyncGenerator<Uint8Array> {
  let length = 0
  let prefix: number[] = []
  let frame: Uint8Array | undefined
  let filled = 0
  try {
    for await (const chunk of chunks) {
      for (let offset = 0; offset < chunk.length; ) {
        if (frame === undefined) {
          const byte = chunk[offset++]!
          const continues = byte >= 0x80
          if (prefix.push(byte) < MAX_PREFIX && continues) continue
          length = continues ? Number.POSITIVE_INFINITY : reader(Uint8Array.from(prefix)).uint32()
          if (length > MAX_MESSAGE_SIZE) {
            throw new HashloomError('ERR_LIMIT', `a Bitswap message has more than ${MAX_MESSAGE_SIZE} bytes`)
          }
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
        prefix = []
        filled = 0
      }
      copied?.(chunk, frame !== undefined)
    }
    if (prefix.length > 0) throw malformed('the stream ends inside it')
  } finally {
    budget.left += frame?.length ?? 0
  }
}
