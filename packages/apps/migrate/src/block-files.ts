import { closeSync, fstatSync, openSync, read, readSync } from 'node:fs'
import { promisify } from 'node:util'
import { HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import { QuickReads } from '@hashloom/runtime/node'

const readAsync = promisify(read)

/** Small blocks share a slab of this size, since a buffer of their own costs as much as reading them. */
const SLAB_SIZE = 128 * 1024

/** Reads files that hold one block each. From a slow disk it reads on the thread pool, so that several wait at once. */
export class BlockFiles {
  readonly #reads = new QuickReads()
  /** For each slab: its blocks that are in use, and one more while it is being filled. */
  readonly #users = new WeakMap<ArrayBufferLike, number>()
  readonly #spare: ArrayBufferLike[] = []
  /** What is left of the slab that is being filled. */
  #rest: Uint8Array = new Uint8Array(0)

  async read(path: string): Promise<Uint8Array> {
    try {
      const fd = openSync(path, 'r')
      try {
        const { size } = fstatSync(fd)
        if (size > LIMITS.blockSize)
          throw new Error(`it has ${size} bytes, and the limit of a block is ${LIMITS.blockSize}`)
        const bytes = this.#allocate(size)
        const filled = await this.#reads.run(
          () => readSync(fd, bytes, 0, size, 0),
          async () => (await readAsync(fd, bytes, 0, size, 0)).bytesRead,
        )
        return bytes.subarray(0, filled)
      } finally {
        closeSync(fd)
      }
    } catch (cause) {
      // One bad file is no reason to leave the others.
      throw new HashloomError('ERR_CORRUPT', messageOf(cause), { cause })
    }
  }

  /** Takes back what `read` gave, once nothing refers to it. */
  recycle({ buffer }: Uint8Array): void {
    this.#use(buffer, -1)
  }

  #allocate(size: number): Uint8Array {
    if (size > SLAB_SIZE / 8) return Buffer.allocUnsafe(size)
    if (size > this.#rest.length) {
      this.#use(this.#rest.buffer, -1)
      this.#rest = new Uint8Array(this.#spare.pop() ?? new ArrayBuffer(SLAB_SIZE))
      this.#users.set(this.#rest.buffer, 1)
    }
    const bytes = this.#rest.subarray(0, size)
    this.#rest = this.#rest.subarray(size)
    this.#use(bytes.buffer, 1)
    return bytes
  }

  #use(slab: ArrayBufferLike, change: number): void {
    const users = this.#users.get(slab)
    if (users === undefined) return
    this.#users.set(slab, users + change)
    if (users + change === 0) this.#spare.push(slab)
  }
}
