import fs from 'node:fs'
import { diskPath } from '@hashloom/filenames/node'
import type { Lender } from '@hashloom/interface'
import { handled } from '../soon.ts'
import { diskError, onDisk } from './disk-error.ts'

/** A file under this size is read in place, which takes less time than one trip to the thread pool. */
const SMALL_FILE = 256 * 1024
const PIECE = 2 << 20

/** Buffers that the files of one walk share. */
export class ReadBuffers {
  readonly small: Uint8Array = new Uint8Array(SMALL_FILE)
  readonly pieces: Uint8Array[] = []
}

/** The content of a file on disk. It is opened when it is read, and can be read again. */
export class DiskFile implements AsyncIterable<Uint8Array>, Lender {
  readonly path: string
  readonly #buffers: ReadBuffers
  /** A pipe can keep a read waiting, and cannot be read twice. */
  readonly #regular: boolean

  constructor(path: string, buffers: ReadBuffers, regular: boolean) {
    this.path = path
    this.#buffers = buffers
    this.#regular = regular
  }

  get size(): number {
    return onDisk(this.path, (path) => fs.statSync(path).size)
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const source = this.lendPieces(0)
    if (source instanceof Uint8Array) yield source
    else for await (const piece of source) yield piece.slice()
  }

  lendPieces(usedAtOnce: number): Uint8Array | AsyncIterable<Uint8Array> {
    return (
      (this.#regular ? onDisk(this.path, (path) => this.#readSmall(path, usedAtOnce)) : undefined) ?? this.#readLarge()
    )
  }

  #readSmall(path: fs.PathLike, usedAtOnce: number): Uint8Array | undefined {
    const { small } = this.#buffers
    const fd = fs.openSync(path, 'r')
    try {
      for (let size = 0; size < small.length; ) {
        const read = fs.readSync(fd, small, size, small.length - size, null)
        if (read === 0) return size <= usedAtOnce ? small.subarray(0, size) : small.slice(0, size)
        size += read
      }
      return undefined
    } finally {
      fs.closeSync(fd)
    }
  }

  /** Reads the next piece while the importer hashes this one. */
  async *#readLarge(): AsyncGenerator<Uint8Array> {
    const { pieces } = this.#buffers
    const pair = [0, 1].map(() => pieces.pop() ?? new Uint8Array(PIECE))
    let file: fs.promises.FileHandle | undefined
    try {
      file = await fs.promises.open(diskPath(this.path), 'r')
      let next = file.read(pair[0]!, 0, PIECE, null)
      for (let count = 1; ; count++) {
        const { buffer, bytesRead } = await next
        if (bytesRead === 0) return
        next = handled(file.read(pair[count % 2]!, 0, PIECE, null))
        yield buffer.subarray(0, bytesRead)
      }
    } catch (cause) {
      throw diskError(this.path, cause)
    } finally {
      // This waits for the read that is under way.
      await file?.close()
      pieces.push(...pair)
    }
  }
}
