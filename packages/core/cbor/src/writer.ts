/**
 * Writes CBOR item by item, for a format with fixed fields whose encoding is on a hot path. The caller puts the keys of
 * each map in canonical order: shorter ones first, then by their bytes.
 *
 * @module
 */

import { HashloomError, LIMITS } from '@hashloom/interface'
import { encodeText } from '@hashloom/text'
import { ARRAY, BYTES, FALSE, FLOAT, LINK_TAG, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED } from './items.ts'

/** CBOR items in their shortest form, into a buffer that grows up to a limit. */
export class Writer {
  /** The number of bytes written so far. */
  length = 0
  #bytes: Uint8Array
  readonly #name: string
  readonly #limit: number

  /** `name` is what an error calls the thing being written. */
  constructor(name: string, capacity = 64, limit: number = LIMITS.blockSize) {
    this.#limit = limit
    this.#name = name
    this.#bytes = new Uint8Array(Math.min(capacity, limit))
  }

  /** Makes room for `count` bytes, and returns where they start. */
  #take(count: number): number {
    const start = this.length
    this.length += count
    if (this.length <= this.#bytes.length) return start
    if (this.length > this.#limit) {
      throw new HashloomError(
        'ERR_LIMIT',
        `${this.#name} is larger than a block may be (${this.#limit} bytes); add the data as a file and store its CID`,
      )
    }
    const grown = new Uint8Array(Math.min(Math.max(this.length, 4 * this.#bytes.length), this.#limit))
    grown.set(this.#bytes)
    this.#bytes = grown
    return start
  }

  #byte(value: number): void {
    const at = this.#take(1)
    this.#bytes[at] = value
  }

  /** Writes bytes that are CBOR already. */
  raw(bytes: Uint8Array): void {
    const at = this.#take(bytes.length)
    this.#bytes.set(bytes, at)
  }

  /** Starts a map. Its `size` keys follow, each before its value. */
  map(size: number): void {
    this.#head(MAP, size)
  }

  /** Starts an array. Its `size` items follow. */
  array(size: number): void {
    this.#head(ARRAY, size)
  }

  /** Writes null, true or false. */
  constant(value: boolean | null): void {
    this.#byte(value === null ? NULL : value ? TRUE : FALSE)
  }

  /** Writes a finite number: as an integer if it is a safe one, and else as a float. */
  number(value: number): void {
    if (Number.isSafeInteger(value)) this.#head(value < 0 ? NEGATIVE : UNSIGNED, value < 0 ? -1 - value : value)
    else this.#eightBytes(FLOAT).setFloat64(0, value)
  }

  /** Writes an integer from -(2^64) up to, and without, 2^64. */
  bigint(value: bigint): void {
    const [major, size] = value < 0n ? [NEGATIVE, -1n - value] : [UNSIGNED, value]
    if (size < 2n ** 32n) this.#head(major, Number(size))
    else this.#eightBytes(major | 27).setBigUint64(0, size)
  }

  /** Writes a link, given as the bytes of its CID. */
  link(cid: Uint8Array): void {
    this.#head(TAG, LINK_TAG)
    this.#head(BYTES, cid.length + 1)
    this.#byte(0)
    this.raw(cid)
  }

  #head(major: number, value: number): void {
    const order = value < 24 ? -1 : value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : value < 2 ** 32 ? 2 : 3
    this.#byte(major | (order < 0 ? value : 24 + order))
    if (order < 0) return
    const start = this.#take(1 << order)
    for (let at = this.length - 1, rest = value; at >= start; at--, rest = Math.floor(rest / 256)) {
      this.#bytes[at] = rest % 256
    }
  }

  /** Writes `first`, and gives the room after it. */
  #eightBytes(first: number): DataView {
    this.#byte(first)
    const at = this.#take(8)
    return new DataView(this.#bytes.buffer, at)
  }

  /** Writes `bytes` as one item. */
  byteString(bytes: Uint8Array): void {
    this.#head(BYTES, bytes.length)
    this.raw(bytes)
  }

  /** Writes text. Half of a surrogate pair is ERR_INVALID. */
  text(text: string): void {
    if (text.length <= 256 && this.#ascii(text)) return
    const bytes = encodeText(text, this.#name)
    this.#head(TEXT, bytes.length)
    this.raw(bytes)
  }

  /** Keys, hashes and most short values are ASCII, and a loop copies them faster than a call to the encoder. */
  #ascii(text: string): boolean {
    const start = this.length
    this.#head(TEXT, text.length)
    const at = this.#take(text.length)
    const bytes = this.#bytes
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      if (code > 0x7f) {
        this.length = start
        return false
      }
      bytes[at + index] = code
    }
    return true
  }

  /** What has been written, without a copy. */
  view(): Uint8Array {
    return this.#bytes.subarray(0, this.length)
  }

  /** Calls `write` to put exactly `size` bytes in at `at`, before what is there. */
  insert(at: number, size: number, write: () => void): void {
    const end = this.#take(size)
    this.#bytes.copyWithin(at + size, at, end)
    this.length = at
    write()
    this.length = end + size
  }

  /** What has been written. Beyond 64 bytes an allocation is slow, so a little waste is better than a copy. */
  finish(): Uint8Array {
    return this.length > 64 && this.#bytes.length - this.length < 256 ? this.view() : this.#bytes.slice(0, this.length)
  }
}
