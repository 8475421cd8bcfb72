import { HashloomError } from '@hashloom/interface'

/** A letter that says what the frame is, and the size of its body in four bytes. */
const HEAD = 5

export const REQUEST = { have: 0x68, block: 0x62 } as const
export const REPLY = { yes: 0x79, no: 0x6e } as const

export interface Frame {
  readonly kind: number
  readonly body: Uint8Array
}

export function frameHead(kind: number, size: number): Uint8Array {
  return Uint8Array.of(kind, size >>> 24, size >>> 16, size >>> 8, size)
}

export async function* readFrames(chunks: AsyncIterable<Uint8Array>, maxSize: number): AsyncGenerator<Frame> {
  const head = new Uint8Array(HEAD)
  let target = head
  let filled = 0
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length || filled === target.length; ) {
      const part = chunk.subarray(at, at + target.length - filled)
      target.set(part, filled)
      at += part.length
      filled += part.length
      if (filled < target.length) break
      filled = 0
      if (target === head) {
        const size = new DataView(head.buffer).getUint32(1)
        if (size > maxSize) throw new HashloomError('ERR_LIMIT', `a frame has ${size} bytes; the limit is ${maxSize}`)
        target = new Uint8Array(size)
      } else {
        yield { kind: head[0]!, body: target }
        target = head
      }
    }
  }
}
