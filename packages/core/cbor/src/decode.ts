import { HashloomError, LIMITS } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import type { ValueOptions } from './encode.ts'
import { ARRAY, BYTES, FALSE, FLOAT, LINK_TAG, MAP, NEGATIVE, NULL, TAG, TEXT, TRUE, UNSIGNED } from './items.ts'

// Not `@ipld/dag-cbor`, which also reads keys that are out of order, a whole number as a float, and text that is not
// UTF-8. Which blocks are refused decides which entries count, so replicas of all releases have to agree on it.

// Without ignoreBOM, a text that starts with U+FEFF would lose it.
const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
const SHORTEST = [24, 2 ** 8, 2 ** 16, 2 ** 32] as const

// A block from a stranger may hold two million items of one byte, and is read before its signature is checked. So the
// smallest items are made to take as little memory as they can.

/** Beyond this many in one value, byte strings share a buffer, which halves their cost. */
const OWN_BUFFERS = 4096

/** Makes a plain object without the room for four fields that `{}` has. */
const EmptyMap = /* @__PURE__ */ Object.assign(function EmptyMap() {}, {
  prototype: Object.prototype,
}) as unknown as new () => Record<string, unknown>

/**
 * Reads only what `encodeValue` could have written, so one value has one block, and a signature over the received
 * bytes holds for a re-encoding too. Anything else is ERR_CORRUPT. The result shares no memory with `bytes`.
 */
export function decodeValue(bytes: Uint8Array, options: ValueOptions = {}): unknown {
  const decoder = new Decoder(bytes, options.name ?? 'the value')
  const value = decoder.value(options.maxDepth ?? LIMITS.valueDepth)
  if (decoder.position < bytes.length) decoder.fail('more bytes follow the end')
  return value
}

class Decoder {
  position = 0
  readonly #bytes: Uint8Array
  readonly #name: string
  #buffers = 0
  #shared: { readonly all: Uint8Array; readonly none: Uint8Array } | undefined

  constructor(bytes: Uint8Array, name: string) {
    this.#bytes = bytes
    this.#name = name
  }

  fail(reason: string): never {
    throw new HashloomError('ERR_CORRUPT', `${this.#name} is not canonical DAG-CBOR: ${reason} (byte ${this.position})`)
  }

  /** Moves past `count` bytes, and returns where they start. */
  #take(count: number): number {
    if (count > this.#bytes.length - this.position) this.fail('it ends too soon')
    this.position += count
    return this.position - count
  }

  /** The number in an item's head. Inexact beyond 2^53. */
  #argument(first: number): number {
    const minor = first & 0x1f
    if (minor < 24) return minor
    if (minor > 27) this.fail('an item has no definite length')
    let value = 0
    for (let at = this.#take(1 << (minor - 24)); at < this.position; at++) value = value * 256 + this.#bytes[at]!
    if (value < SHORTEST[minor - 24]!) this.fail('a number is not in its shortest form')
    return value
  }

  #lastEight(): DataView {
    return new DataView(this.#bytes.buffer, this.#bytes.byteOffset + this.position - 8, 8)
  }

  value(depth: number): unknown {
    const first = this.#bytes[this.#take(1)]!
    if (first >= 0xe0) return this.#simple(first)
    const size = this.#argument(first)
    switch (first & 0xe0) {
      case UNSIGNED:
        return size <= Number.MAX_SAFE_INTEGER ? size : this.#lastEight().getBigUint64(0)
      case NEGATIVE:
        return size < Number.MAX_SAFE_INTEGER ? -1 - size : -1n - this.#lastEight().getBigUint64(0)
      case BYTES:
        return this.#copy(size)
      case TEXT:
        return this.#text(size)
      case TAG:
        return this.#link(size)
    }
    if (depth === 0) throw new HashloomError('ERR_LIMIT', `${this.#name} nests more than ${LIMITS.valueDepth} deep`)
    return (first & 0xe0) === ARRAY ? this.#array(size, depth - 1) : this.#map(size, depth - 1)
  }

  #simple(first: number): unknown {
    if (first === NULL) return null
    if (first === TRUE || first === FALSE) return first === TRUE
    if (first !== FLOAT) this.fail('it holds undefined, a short float or an unknown simple value')
    this.#take(8)
    const value = this.#lastEight().getFloat64(0)
    if (!Number.isFinite(value) || Number.isSafeInteger(value)) this.fail(`${value} is written as a float`)
    return value
  }

  #copy(size: number): Uint8Array {
    const start = this.#take(size)
    // Not `slice`, which on a Buffer makes no copy.
    if (this.#buffers++ < OWN_BUFFERS) return new Uint8Array(this.#bytes.subarray(start, this.position))
    this.#shared ??= { all: new Uint8Array(this.#bytes), none: new Uint8Array(0) }
    return size === 0 ? this.#shared.none : this.#shared.all.subarray(start, this.position)
  }

  #text(size: number): string {
    const start = this.#take(size)
    if (size <= 12) {
      let text = ''
      for (let at = start; at < this.position && this.#bytes[at]! < 0x80; at++) {
        text += String.fromCharCode(this.#bytes[at]!)
      }
      if (text.length === size) return text
    }
    try {
      return utf8.decode(this.#bytes.subarray(start, this.position))
    } catch {
      return this.fail('a text is not UTF-8')
    }
  }

  #link(tag: number): CID {
    const first = this.#bytes[this.#take(1)]!
    if (tag !== LINK_TAG || (first & 0xe0) !== BYTES) this.fail('it has a tag that is not a link')
    const bytes = this.#copy(this.#argument(first))
    try {
      const cid = CID.decode(bytes.subarray(1))
      const same = cid.bytes.length === bytes.length - 1 && cid.bytes.every((byte, at) => byte === bytes[at + 1])
      if (bytes[0] === 0 && same) return cid
    } catch {
      // Reported below.
    }
    return this.fail('a link is not a CID')
  }

  #array(size: number, depth: number): unknown[] {
    if (size === 1) return [this.value(depth)]
    const items: unknown[] = size > 1 ? this.#hashes(size) : []
    while (items.length < size) items.push(this.value(depth))
    // The first `push` makes room for 17.
    return size > 1 && size < 8 ? items.slice() : items
  }

  /** The texts of 49 bytes at the start of an array, as hashes are. Their heads are ASCII too, so one call reads all. */
  #hashes(size: number): string[] {
    const bytes = this.#bytes
    const start = this.position
    let end = start
    while (end < start + 51 * size && end + 51 <= bytes.length && bytes[end] === 0x78 && bytes[end + 1] === 49)
      end += 51
    if (end === start) return []
    const run = this.#text(end - start)
    const texts: string[] = []
    if (run.length !== end - start) this.position = start
    else for (let at = 2; at < run.length; at += 51) texts.push(run.slice(at, at + 49))
    return texts
  }

  #map(size: number, depth: number): Record<string, unknown> {
    if (size === 0) return new EmptyMap()
    const bytes = this.#bytes
    const map: Record<string, unknown> = {}
    for (let count = 0, previous = -1; count < size; count++) {
      const start = this.#take(1)
      if ((bytes[start]! & 0xe0) !== TEXT) this.fail('a map key is not text')
      const key = this.#text(this.#argument(bytes[start]!))
      if (previous >= 0) {
        // With their heads, keys compare by length first, and neither is a prefix of the other.
        let at = 0
        while (start + at < this.position - 1 && bytes[previous + at] === bytes[start + at]) at++
        if (bytes[previous + at]! >= bytes[start + at]!) this.fail('map keys are repeated or out of order')
      }
      previous = start
      const value = this.value(depth)
      if (key !== '__proto__') map[key] = value
      else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true })
    }
    return map
  }
}

/**
 * Where the CBOR item at `start` ends, or undefined if `bytes` stop before that. It looks only at the heads of items,
 * so it finds the blocks in a stream that has no framing.
 */
export function itemEnd(bytes: Uint8Array, start = 0): number | undefined {
  let position = start
  for (let wanted = 1; wanted > 0; wanted--) {
    // Each item takes a byte at least, so this also ends a count that lies.
    if (wanted > bytes.length - position) return undefined
    const first = bytes[position++]!
    let size = first & 0x1f
    if (size > 27) throw new HashloomError('ERR_CORRUPT', `byte ${position - 1} does not start a DAG-CBOR item`)
    if (size >= 24) {
      const end = position + (1 << (size - 24))
      if (end > bytes.length) return undefined
      for (size = 0; position < end; position++) size = size * 256 + bytes[position]!
    }
    const major = first & 0xe0
    if (major === BYTES || major === TEXT) position += size
    else if (major === ARRAY) wanted += size
    else if (major === MAP) wanted += 2 * size
    else if (major === TAG) wanted += 1
  }
  return position <= bytes.length ? position : undefined
}
