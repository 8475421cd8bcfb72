/** Buffers are this much larger than asked for at most, so that blocks of about one size share them. */
const GRAIN = 4096
/** More than a reader reads ahead, since it may give all of that back before it takes the next. */
const MAX_SPARE_BYTES = 16 << 20

/**
 * The buffers that large blocks are read into, and small ones are written from. Left to the collector, they pile up
 * for 64 MiB and then cost a full collection, and each new one costs fresh pages. So a reader may give one back.
 */
export class ReadBuffers {
  readonly #lent = new WeakSet<ArrayBufferLike>()
  /** The newest last: it is the likeliest to be in the processor's cache. */
  readonly #spare: ArrayBufferLike[] = []
  #spareBytes = 0

  take(size: number, grain: number = GRAIN): Buffer {
    const room = Math.ceil(size / grain) * grain
    const index = this.#spare.findLastIndex(({ byteLength }) => byteLength === room)
    const buffer = index === -1 ? Buffer.allocUnsafeSlow(room).buffer : this.#remove(index)
    this.#lent.add(buffer)
    return Buffer.from(buffer, 0, size)
  }

  /** Ignores bytes that did not come from `take`. */
  giveBack({ buffer }: Uint8Array): void {
    if (!this.#lent.delete(buffer)) return
    this.#spare.push(buffer)
    this.#spareBytes += buffer.byteLength
    while (this.#spareBytes > MAX_SPARE_BYTES) this.#remove(0)
  }

  #remove(index: number): ArrayBufferLike {
    const buffer = this.#spare.splice(index, 1)[0]!
    this.#spareBytes -= buffer.byteLength
    return buffer
  }
}
