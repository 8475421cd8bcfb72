// What all of LevelDB's files share: varints, keys with a sequence number, and checksums.
import crc32c from 'crc-32/crc32c.js'
import { varint } from 'multiformats'

/** One write to a key. */
export interface Version {
  /** A character for each byte, so that `<` is LevelDB's order. */
  readonly key: string
  readonly sequence: bigint
  /** Undefined for a deletion. */
  readonly value: Buffer | undefined
}

/** Whether `a` comes before `b`: by key, and then the newer first. */
export function precedes(a: Version, b: Version): boolean {
  return a.key === b.key ? a.sequence > b.sequence : a.key < b.key
}

/** In a table or the manifest, a key ends in eight bytes that hold its sequence number and its kind. */
export function versionOf(taggedKey: Buffer, value?: Buffer): Version {
  const end = taggedKey.length - 8
  const tag = taggedKey.readBigUInt64LE(end)
  return { key: taggedKey.toString('latin1', 0, end), sequence: tag >> 8n, value: tag & 0xffn ? value : undefined }
}

/** Whether `stored` is the checksum of `bytes`, as LevelDB masks it. */
export function matchesChecksum(bytes: Buffer, stored: number): boolean {
  const crc = crc32c.buf(bytes)
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0 === stored
}

/** Reads fields in order. It throws a RangeError past the end. */
export class Cursor {
  readonly #bytes: Buffer
  #position = 0

  constructor(bytes: Buffer) {
    this.#bytes = bytes
  }

  get done(): boolean {
    return this.#position >= this.#bytes.length
  }

  /** By default, as many bytes as the varint before them says. */
  take(count: number = this.varint()): Buffer {
    if (!(count <= this.#bytes.length - this.#position)) throw new RangeError('a record is cut short')
    this.#position += count
    return this.#bytes.subarray(this.#position - count, this.#position)
  }

  varint(): number {
    const [value, length] = varint.decode(this.#bytes, this.#position)
    this.#position += length
    return value
  }
}
