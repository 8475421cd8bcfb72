import fs from 'node:fs'

/**
 * Linux caches a larger write in huge pages. In a virtual machine those have often gone back to the host, and touching
 * them again makes the write up to ten times slower.
 */
const WRITE_SIZE = 1024 * 1024

/** An open file. It stays open while an operation on the thread pool uses it, whenever `close` is called. */
export class OpenFile {
  readonly #fd: number
  #users = 1
  #closed = false

  constructor(path: string, mode: 'read' | 'write' | 'create' | 'direct') {
    const { O_RDONLY, O_RDWR, O_CREAT, O_DIRECT } = fs.constants
    const flags = { read: O_RDONLY, write: O_RDWR, create: O_RDWR | O_CREAT, direct: O_RDWR | O_DIRECT }
    this.#fd = fs.openSync(path, flags[mode], 0o600)
  }

  size(): number {
    return fs.fstatSync(this.#fd).size
  }

  /** Fills `target`, or as much of it as the file has, and returns how much that is. */
  readNow(target: Uint8Array, position: number): number {
    let filled = 0
    while (filled < target.length) {
      const count = fs.readSync(this.#fd, target, filled, target.length - filled, position + filled)
      if (count === 0) break
      filled += count
    }
    return filled
  }

  /** One read: on a regular file it falls short only at the end. */
  read(target: Uint8Array, position: number): Promise<number> {
    return this.#onPool<number>((done) => fs.read(this.#fd, target, 0, target.length, position, done))
  }

  writeNow(bytes: Uint8Array, position: number): void {
    for (let written = 0; written < bytes.length; ) {
      written += fs.writeSync(this.#fd, bytes, written, bytes.length - written, position + written)
    }
  }

  /** One part at a time: writes to a file take turns in the kernel anyway, and those that wait for theirs spin. */
  async write(pieces: readonly Uint8Array[], position: number): Promise<void> {
    for (let rest = pieces, at = position; rest.length > 0; ) {
      const count = await this.writeOnce(takeBytes(rest, WRITE_SIZE), at)
      rest = dropBytes(rest, count)
      at += count
    }
  }

  /** Returns how many bytes the system took. */
  writeOnce(pieces: readonly Uint8Array[], position: number): Promise<number> {
    return this.#onPool<number>((done) => fs.writev(this.#fd, pieces, position, done))
  }

  truncate(size: number): void {
    fs.ftruncateSync(this.#fd, size)
  }

  flushNow(): void {
    fs.fdatasyncSync(this.#fd)
  }

  flush(): Promise<void> {
    return this.#onPool<void>((done) => fs.fdatasync(this.#fd, done))
  }

  close(): void {
    if (!this.#closed) this.#leave()
    this.#closed = true
  }

  #onPool<T>(start: (done: (error: Error | null, result?: T) => void) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      start((error, result) => {
        this.#leave()
        if (error) reject(error)
        else resolve(result as T)
      })
      this.#users++
    })
  }

  #leave(): void {
    if (--this.#users === 0) fs.closeSync(this.#fd)
  }
}

export function takeBytes(pieces: readonly Uint8Array[], count: number): readonly Uint8Array[] {
  let left = count
  for (const [index, piece] of pieces.entries()) {
    if (piece.length >= left) return [...pieces.slice(0, index), piece.subarray(0, left)]
    left -= piece.length
  }
  return pieces
}

export function dropBytes(pieces: readonly Uint8Array[], count: number): Uint8Array[] {
  let left = count
  for (const [index, piece] of pieces.entries()) {
    if (piece.length > left) return [piece.subarray(left), ...pieces.slice(index + 1)]
    left -= piece.length
  }
  return []
}

/** Makes the names in a directory durable. Windows has no such call, and needs none. */
export function flushDirectory(path: string): void {
  if (process.platform === 'win32') return
  const fd = fs.openSync(path, 'r')
  try {
    fs.fsyncSync(fd)
  } finally {
    fs.closeSync(fd)
  }
}

/** The same bytes as a plain array, since a Buffer behaves differently in `slice` and in comparisons. */
export function plain(bytes: Uint8Array, start = 0, end: number = bytes.length): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start)
}
