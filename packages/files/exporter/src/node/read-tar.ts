import { LIMITS } from '@hashloom/interface'
import { quote } from '../entry.ts'
import { badArchive, decodeHeader, paddingAfter, RECORD } from '../tar-header.ts'
import { ByteReader } from './byte-reader.ts'
import type { DiskEntry } from './disk-writer.ts'

const TYPES: Readonly<Record<string, DiskEntry['type']>> = { 0: 'file', 2: 'symlink', 5: 'directory' }
/** Room for the longest path and the longest target. */
const MAX_PAX = (LIMITS.dagDepth + 3) * (LIMITS.nameSize + 1)

/** Reads an archive of one tree in depth-first order, as `tar` and Kubo write it. */
export async function* readTar(source: AsyncIterable<Uint8Array>): AsyncGenerator<DiskEntry | Uint8Array, void> {
  const reader = new ByteReader(source)
  /** The directories above the next entry. */
  const open: string[] = []
  let pax: Uint8Array | undefined
  try {
    for (let count = 0; ; ) {
      const record = await reader.exactly(RECORD)
      if (record.every((byte) => byte === 0)) {
        if (count === 0) badArchive('it is empty')
        break
      }
      const { path, flag, size, ...details } = decodeHeader(record, pax)
      pax = undefined
      if (flag === 'x') {
        if (size > MAX_PAX) badArchive(`a pax header has ${size} bytes`)
        pax = (await reader.exactly(size + paddingAfter(size))).subarray(0, size)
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
      yield* reader.pieces(size)
      await reader.exactly(paddingAfter(size))
    }
    await reader.drain()
  } finally {
    await reader.close()
  }
}
