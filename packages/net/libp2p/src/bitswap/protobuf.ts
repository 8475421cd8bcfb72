import { HashloomError } from '@hashloom/interface'

// Bitswap's few messages are coded by hand, since a generated codec copies every block into and out of its buffer.

export function malformed(reason: string, cause?: unknown): HashloomError {
  return new HashloomError('ERR_CORRUPT', `a Bitswap message is malformed: ${reason}`, { cause })
}

export class Reader {
  readonly #bytes: Uint8Array
  #offset = 0

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes
  }

  get done(): boolean {
    return this.#offset >= this.#bytes.length
  }

  /** Exact up to 2^53, which is more than any field needs. */
  varint(): number {
    let value = 0
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = this.#bytes[this.#offset++]
      if (byte === undefined) throw malformed('it ends inside a number')
      value += (byte & 0x7f) * 2 ** shift
      if (byte < 0x80) return value
    }
    throw malformed('a number is too long')
  }

  /** A view, not a copy. */
  bytes(length: number = this.varint()): Uint8Array {
    if (length > this.#bytes.length - this.#offset) throw malformed('it ends inside a field')
    this.#offset += length
    return this.#bytes.subarray(this.#offset - length, this.#offset)
  }

  skip(tag: number): void {
    const type = tag % 8
    if (tag < 8) throw malformed('a field has the number 0')
    if (type === 0) this.varint()
    else if (type === 1) this.bytes(8)
    else if (type === 2) this.bytes()
    else if (type === 5) this.bytes(4)
    else throw malformed(`unknown wire type ${type}`)
  }
}

export function varint(value: number): number[] {
  const bytes: number[] = []
  let rest = value
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80)
  bytes.push(rest)
  return bytes
}

export function field(tag: number, content: readonly number[] | Uint8Array): number[] {
  return [tag, ...varint(content.length), ...content]
}
