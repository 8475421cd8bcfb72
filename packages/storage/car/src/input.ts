import { type AbortOptions, type ErrorCode, HashloomError, type Lender } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import { varint } from 'multiformats'

const LONGEST_VARINT = 9

/** Chunks must stay unchanged once they are handed over. */
export type CarSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>

export function badCar(offset: number, problem: string, code: ErrorCode = 'ERR_CORRUPT'): HashloomError {
  return new HashloomError(code, `bad CAR at offset ${offset}: ${problem}`)
}

async function* chunksOf(source: CarSource): AsyncGenerator<unknown, void> {
  if (source instanceof Uint8Array) return yield source
  if (typeof source !== 'object' || source === null) throw notBytes(source)
  if (Symbol.asyncIterator in source || Symbol.iterator in source) return yield* source
  // Not every browser can iterate a stream.
  const reader = (source as ReadableStream<Uint8Array>).getReader?.()
  if (reader === undefined) throw notBytes(source)
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value
  } finally {
    await reader.cancel()
  }
}

function notBytes(value: unknown): HashloomError {
  return new HashloomError('ERR_INVALID', `a CAR is read from bytes or a stream of them, not from ${typeof value}s`)
}

/** Reads exact lengths from chunks of any size, copying only what spans two of them. */
export class Input {
  /** How many bytes have been taken. */
  offset = 0
  readonly #chunks: AsyncGenerator<unknown, void>
  readonly #signal: AbortSignal | undefined
  /** Whether a chunk is valid only until the next is asked for. */
  readonly #lent: boolean
  #chunk: Uint8Array = new Uint8Array(0)
  #at = 0
  #waiting = false

  constructor(source: CarSource, { signal }: AbortOptions) {
    const lent = (source as Partial<Lender> | null)?.lendPieces?.(0)
    this.#lent = lent !== undefined
    this.#chunks = chunksOf(lent ?? source)
    this.#signal = signal
  }

  /** Waits for at least one byte. False at the end of the source. */
  async more(): Promise<boolean> {
    while (this.#at === this.#chunk.length) {
      const { done, value } = await this.#next()
      if (done) return false
      if (!(value instanceof Uint8Array)) throw notBytes(value)
      this.#chunk = new Uint8Array(value.buffer, value.byteOffset, value.length)
      this.#at = 0
    }
    return true
  }

  async #next(): Promise<IteratorResult<unknown>> {
    const signal = this.#signal
    signal?.throwIfAborted()
    if (signal === undefined) return this.#chunks.next()
    this.#waiting = true
    const next = await untilAborted(this.#chunks.next(), signal)
    this.#waiting = false
    return next
  }

  async varint(what: string): Promise<number> {
    const start = this.offset
    const bytes = new Uint8Array(LONGEST_VARINT)
    // Its last byte is the first without the high bit, and may be in a later chunk.
    for (let length = 0; length === 0 || (bytes[length - 1]! >= 0x80 && length < LONGEST_VARINT); length++) {
      if (this.#at === this.#chunk.length && !(await this.more())) throw this.#cutShort(start, `the length of ${what}`)
      bytes[length] = this.#take(1)[0]!
    }
    try {
      return varint.decode(bytes)[0]
    } catch {
      throw badCar(start, `the length of ${what} is not a varint`)
    }
  }

  /** `start` is where the thing that is being read began. The result is `target`, if one is given. */
  async exactly(length: number, what: string, start: number, target?: Uint8Array): Promise<Uint8Array> {
    if (target === undefined && !this.#lent && this.#chunk.length - this.#at >= length) return this.#take(length)
    const bytes = target ?? new Uint8Array(length)
    for (let filled = 0; filled < length; ) {
      if (!(await this.more())) throw this.#cutShort(start, what)
      const part = this.#take(length - filled)
      bytes.set(part, filled)
      filled += part.length
    }
    return bytes
  }

  /** Stops early at the end of the source. */
  async skipTo(offset: number): Promise<void> {
    while (this.offset < offset && (await this.more())) this.#take(offset - this.offset)
  }

  async close(): Promise<void> {
    const closed = this.#chunks.return()
    // A source that has stalled ends only when it next moves, and the abort is what the caller has to hear of.
    if (this.#waiting) closed.catch(() => {})
    else await closed
  }

  #take(most: number): Uint8Array {
    const bytes = this.#chunk.subarray(this.#at, Math.min(this.#at + most, this.#chunk.length))
    this.#at += bytes.length
    this.offset += bytes.length
    return bytes
  }

  #cutShort(start: number, what: string): HashloomError {
    return badCar(start, `it is cut short at offset ${this.offset}, in ${what}`)
  }
}
