import { HashloomError, LIMITS } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'
import { asLink } from './links.ts'
import { Writer } from './writer.ts'

// Not `@ipld/dag-cbor`, which cannot give the bytes of every value that a block may hold: it fails on a map such as
// `{ '/': 1, bytes: 1 }`, and an index has to store what a peer's entry says. It also writes U+FFFD for half a surrogate
// pair, and has no bound on depth or size. The tests hold the two equal on random values.

/** The limits on a value, and its name in errors. */
export interface ValueOptions {
  /** What errors call the value. The default is `value`. */
  readonly name?: string | undefined
  /** How many arrays and maps may nest. The default is 512. */
  readonly maxDepth?: number | undefined
  /** For encoding, in bytes. The default is the block limit. */
  readonly maxSize?: number | undefined
  /** For encoding: also refuses a map such as `{ '/': 1, bytes: 1 }`, which `@ipld/dag-cbor` could not write again. */
  readonly portable?: boolean | undefined
}

const utf8 = /* @__PURE__ */ new TextEncoder()
const NOT_ASCII = /[\u0080-\uffff]/

/**
 * Canonical DAG-CBOR. Whatever would not come back as it went in is refused with ERR_INVALID and its path, except that
 * typed arrays come back as bytes, a Map or a class instance as a plain object, and -0 as 0.
 */
export function encodeValue(value: unknown, options: ValueOptions = {}): Uint8Array {
  const encoder = new Encoder(options)
  encoder.value(value)
  return encoder.out.finish()
}

class Encoder {
  readonly out: Writer
  readonly #name: string
  readonly #maxDepth: number
  readonly #portable: boolean
  /** The arrays and maps that are open, and the member of each that is being written. */
  readonly #open: object[] = []
  readonly #path: (string | number)[] = []

  constructor({ name = 'value', maxDepth = LIMITS.valueDepth, maxSize, portable = false }: ValueOptions) {
    this.out = new Writer(name, 64, maxSize)
    this.#name = name
    this.#maxDepth = maxDepth
    this.#portable = portable
  }

  #refuse(what: string, advice = ''): never {
    const steps = this.#path.map((step) =>
      typeof step === 'string' && /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
    )
    throw new HashloomError('ERR_INVALID', `${this.#name}${steps.join('')} ${what}, which cannot be stored${advice}`)
  }

  value(value: unknown): void {
    if (typeof value === 'string') this.#text(value)
    else if (typeof value === 'number') this.#number(value)
    else if (typeof value === 'boolean' || value === null) this.out.constant(value)
    else if (Array.isArray(value)) this.#array(value)
    else if (typeof value === 'object') this.#object(value)
    else if (typeof value === 'bigint') this.#bigint(value)
    else if (value === undefined) this.#refuse('is undefined', '; use null or leave it out')
    else this.#refuse(`is a ${typeof value}`)
  }

  #text(text: string): void {
    if (!isWellFormed(text)) this.#refuse('holds half of a surrogate pair')
    this.out.text(text)
  }

  #number(value: number): void {
    if (!Number.isFinite(value)) this.#refuse(`is ${value}`)
    this.out.number(value)
  }

  #bigint(value: bigint): void {
    if (value >= 2n ** 64n || value < -(2n ** 64n)) this.#refuse('is an integer of more than 64 bits')
    this.out.bigint(value)
  }

  #object(value: object): void {
    const tag = Object.prototype.toString.call(value)
    const kind = tag === '[object Object]' ? 'Object' : tag.slice(8, -1)
    const link = asLink(value)
    if (link) this.out.link(link.bytes)
    else if (kind === 'Object') this.#map(value, Object.keys(value), (key) => (value as Record<string, unknown>)[key])
    else if (ArrayBuffer.isView(value)) {
      this.out.byteString(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
    } else if (kind === 'ArrayBuffer') this.out.byteString(new Uint8Array(value as ArrayBuffer))
    else if (kind === 'Map') {
      const map = value as Map<string, unknown>
      const keys = [...map.keys()]
      if (keys.some((key) => typeof key !== 'string')) this.#refuse('is a Map with a key that is not a string')
      this.#map(map, keys, (key) => map.get(key))
    } else if (kind === 'Date') this.#refuse('is a Date', '; use its toISOString() or getTime()')
    else this.#refuse(`is ${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`)
  }

  #enter(container: object): number {
    if (this.#open.includes(container)) this.#refuse('is part of a cycle')
    if (this.#open.length >= this.#maxDepth) {
      throw new HashloomError('ERR_LIMIT', `${this.#name} nests more than ${LIMITS.valueDepth} deep`)
    }
    return this.#open.push(container) - 1
  }

  #leave(depth: number): void {
    this.#open.pop()
    if (this.#path.length > depth) this.#path.pop()
  }

  #array(items: readonly unknown[]): void {
    const depth = this.#enter(items)
    const { length } = items
    this.out.array(length)
    for (let index = 0; index < length; index++) {
      this.#path[depth] = index
      this.value(items[index])
    }
    this.#leave(depth)
  }

  #map(container: object, keys: string[], read: (key: string) => unknown): void {
    if (this.#portable && keys.includes('/') && keys.includes('bytes') && sameScalar(read('/'), read('bytes'))) {
      this.#refuse('has the same value under "/" and "bytes"', ': @ipld/dag-cbor takes it for a link; rename a field')
    }
    const depth = this.#enter(container)
    this.out.map(keys.length)
    for (const key of sortKeys(keys)) {
      this.#path[depth] = key
      this.#text(key)
      this.value(read(key))
    }
    this.#leave(depth)
  }
}

/** Whether the two would be decoded as identical. Null is the one such value that `CID.asCID` does not take for a link. */
function sameScalar(a: unknown, b: unknown): boolean {
  const decoded = (value: unknown): unknown => (Number.isSafeInteger(value) ? BigInt(value as number) : value)
  return typeof a !== 'object' && decoded(a) === decoded(b)
}

/** By the length of their UTF-8, then bytewise. */
function sortKeys(keys: string[]): string[] {
  if (!NOT_ASCII.test(keys.join(''))) {
    const order = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1)
    // A value that was decoded has its keys in order, and `sort` is slow to start.
    return keys.every((key, at) => at === 0 || order(keys[at - 1]!, key) < 0) ? keys : keys.sort(order)
  }
  const encoded = keys.map((key) => ({ key, bytes: utf8.encode(key) }))
  encoded.sort(({ bytes: a }, { bytes: b }) => {
    if (a.length !== b.length) return a.length - b.length
    const index = a.findIndex((byte, at) => byte !== b[at])
    return index < 0 ? 0 : a[index]! - b[index]!
  })
  return encoded.map(({ key }) => key)
}
