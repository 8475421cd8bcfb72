import { HashloomError } from '@hashloom/interface'
import { concatBytes } from '@noble/hashes/utils.js'
import { fromHex, toHex } from './hex.ts'

// As much DER as key files need.

export const INTEGER = 0x02
export const BIT_STRING = 0x03
export const OCTET_STRING = 0x04
export const NULL = 0x05
export const OID = 0x06
export const SEQUENCE = 0x30

interface Item {
  readonly tag: number
  readonly content: Uint8Array
}

export function der(tag: number, ...parts: Uint8Array[]): Uint8Array {
  const content = concatBytes(...parts)
  const length = content.length < 0x80 ? [content.length] : bigEndian(content.length)
  return concatBytes(Uint8Array.of(tag, ...(content.length < 0x80 ? [] : [0x80 + length.length]), ...length), content)
}

function bigEndian(value: number): number[] {
  return value < 256 ? [value] : [...bigEndian(Math.floor(value / 256)), value % 256]
}

export function derInteger(value: number): Uint8Array {
  const bytes = bigEndian(value)
  return der(INTEGER, Uint8Array.from(bytes[0]! < 0x80 ? bytes : [0, ...bytes]))
}

/** Object identifiers are handled as the hex of their content. */
export function derOid(hex: string): Uint8Array {
  return der(OID, fromHex(hex)!)
}

function malformed(): HashloomError {
  return new HashloomError('ERR_INVALID', 'the key is damaged or cut short: its DER structure is not as expected')
}

/** Reads the items of a DER sequence in turn. */
export class DerReader {
  #rest: Uint8Array

  constructor(bytes: Uint8Array) {
    this.#rest = bytes
  }

  /** The tag of the next item, if there is one. */
  get tag(): number | undefined {
    return this.#rest[0]
  }

  #next(): Item {
    const [tag, first] = this.#rest
    if (tag === undefined || first === undefined || first === 0x80 || first > 0x83) throw malformed()
    const start = first < 0x80 ? 2 : 2 + first - 0x80
    const length = first < 0x80 ? first : this.#rest.subarray(2, start).reduce((sum, byte) => sum * 256 + byte, 0)
    if (start + length > this.#rest.length) throw malformed()
    const content = this.#rest.subarray(start, start + length)
    this.#rest = this.#rest.subarray(start + length)
    return { tag, content }
  }

  read(tag: number): Uint8Array {
    const item = this.#next()
    if (item.tag !== tag) throw malformed()
    return item.content
  }

  enter(tag: number = SEQUENCE): DerReader {
    return new DerReader(this.read(tag))
  }

  oid(): string {
    return toHex(this.read(OID))
  }

  integer(): number {
    return this.read(INTEGER).reduce((sum, byte) => sum * 256 + byte, 0)
  }
}
