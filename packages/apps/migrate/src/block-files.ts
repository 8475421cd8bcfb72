import { closeSync, fstatSync, openSync, read, readSync } from 'node:fs'
import { promisify } from 'node:util'
import { HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import { QuickReads } from '@hashloom/runtime/node'

const readAsync = promisify(read)

/** Small blocks share a buffer of this size, since one of their own costs as much as reading them. */
const SLAB_SIZE = 128 * 1024

/** Reads files that hold one block each. From a slow disk it reads on the thread pool, so that several wait at once. */
export class BlockFiles {
  readonly #reads = new QuickReads()
  #slab: Uint8Array = new Uint8Array(0)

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

  #allocate(size: number): Uint8Array {
    if (size > SLAB_SIZE / 8) return Buffer.allocUnsafe(size)
    if (size > this.#slab.length) this.#slab = Buffer.allocUnsafe(SLAB_SIZE)
    const bytes = this.#slab.subarray(0, size)
    this.#slab = this.#slab.subarray(size)
    return bytes
  }
}
