import { LIMITS } from '@hashloom/interface'
import { quote } from '../entry.ts'
import { badArchive, decodeHeader, paddingAfter, RECORD } from '../tar-header.ts'
import type { DiskEntry } from './disk-writer.ts'

const TYPES: Readonly<Record<string, DiskEntry['type']>> = { 0: 'file', 2: 'symlink', 5: 'directory' }
/** Room for the longest path and the longest target. */
const MAX_PAX = (LIMITS.dagDepth + 3) * (LIMITS.nameSize + 1)

/** Reads an archive of one tree in depth-first order, as `tar` and Kubo write it. */
export async function* readTar(source: AsyncIterable<Uint8Array>): AsyncGenerator<DiskEntry | Uint8Array, void> {
  const chunks = source[Symbol.asyncIterator]()
  let rest: Uint8Array = new Uint8Array(0)

  async function some(most: number): Promise<Uint8Array> {
    while (rest.length === 0) {
      const next = await chunks.next()
      if (next.done) badArchive('it ends early')
      rest = next.value
    }
    const bytes = rest.subarray(0, most)
    rest = rest.subarray(bytes.length)
    return bytes
  }

  async function exactly(length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length)
    for (let at = 0; at < length; ) {
      const part = await some(length - at)
      bytes.set(part, at)
      at += part.length
    }
    return bytes
  }

  /** The directories above the next entry. */
  const open: string[] = []
  let pax: Uint8Array | undefined
  try {
    for (let count = 0; ; ) {
      const record = await exactly(RECORD)
      if (record.every((byte) => byte === 0)) {
        if (count === 0) badArchive('it is empty')
        break
      }
      const { path, flag, size, ...details } = decodeHeader(record, pax)
      pax = undefined
      if (flag === 'x') {
        if (size > MAX_PAX) badArchive(`a pax header has ${size} bytes`)
        pax = (await exactly(size + paddingAfter(size))).subarray(0, size)
        continue
      }
      const type = TYPES[flag] ?? badArchive(`${quote(path)} is not a file, a directory or a symlink`)
      const names = path.replace(/\/$/, '').split('/')
      const name = names.pop()!
      if ((names.length === 0) !== (count++ === 0) || names.some((parent, depth) => parent !== open[depth])) {
        badArchive(`${quote(path)} is not in the directory before it`)
      }
      open.length = names.length
      if (type === 'directory') open.push(name)
      yield { ...details, name, type, size, depth: names.length }
      if (type !== 'file') continue
      for (let left = size; left > 0; ) {
        const part = await some(left)
        left -= part.length
        yield part
      }
      await exactly(paddingAfter(size))
    }
    // A source that fails after its last entry has still failed.
    while (!(await chunks.next()).done);
  } finally {
    await chunks.return?.()
  }
}
