import { createFree } from '@hashloom/runtime/node'

/** Smaller buffers may be slices of a pool, and are not worth the call. */
const WORTH_FREEING = 16 * 1024

/** The pieces of a body that have come and are not read yet. */
export class Arrivals {
  size = 0
  #chunks: Uint8Array[] = []
  #joined = new Uint8Array(0)
  #free: ReturnType<typeof createFree> | undefined

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk)
    this.size += chunk.length
  }

  clear(): void {
    this.#chunks = []
    this.size = 0
  }

  /**
   * All of them as one, valid until the next call. Clients send 32 KiB at a time, and passing each piece through every
   * layer costs more than joining them does. `owned` says that nobody else has seen the pieces.
   */
  take(owned: boolean): Uint8Array {
    const chunks = this.#chunks
    const { size } = this
    this.clear()
    if (chunks.length === 1) return chunks[0]!
    if (this.#joined.length < size) this.#joined = new Uint8Array(Math.ceil(1.25 * size))
    const spent: ArrayBufferLike[] = []
    let at = 0
    for (const chunk of chunks) {
      this.#joined.set(chunk, at)
      at += chunk.length
      if (owned && chunk.length >= WORTH_FREEING && chunk.length === chunk.buffer.byteLength) spent.push(chunk.buffer)
    }
    if (spent.length > 0) {
      this.#free ??= createFree()
      this.#free(...spent)
    }
    return this.#joined.subarray(0, size)
  }
}
