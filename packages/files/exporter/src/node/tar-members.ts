import { decodeName } from '@hashloom/filenames'
import { quote } from '../entry.ts'
import { badArchive, decodeHeader, paddingAfter, RECORD } from '../tar-header.ts'
import { ByteReader } from './byte-reader.ts'

/** One entry of a tar archive. */
export interface TarMember {
  /** As the archive has it, so it may be absolute or hold `..`. */
  readonly path: string
  /** For a hard link, the path of the entry that it names. */
  readonly hardLink: string | undefined
  /** Whether it is a directory. */
  readonly isDirectory: boolean
  /** All the records before its content, unchanged. */
  readonly header: Uint8Array
  /** The length of its content. */
  readonly size: number
  /** Read all of it before asking for the next entry. */
  readonly content: AsyncIterable<Uint8Array>
}

const MAX_HEADER = 1024 * 1024
/** Records that describe the next entry: those of pax, local and global, and GNU's long name and long target. */
const EXTENSIONS = 'xgLK'
/** Links, devices, directories and pipes have no content, whatever their size says. */
const NO_CONTENT = '123456'

/** The entries of any ustar, pax or GNU archive, in its order. It writes nothing, and checks no path. */
export async function* tarMembers(source: AsyncIterable<Uint8Array>): AsyncGenerator<TarMember, void> {
  const reader = new ByteReader(source)
  let records: Uint8Array[] = []
  let length = 0
  const extensions = new Map<string, Uint8Array>()
  const long = (flag: string): string | undefined =>
    extensions.get(flag) && decodeName(extensions.get(flag)!).split('\0')[0]
  try {
    for (;;) {
      const record = await reader.exactly(RECORD)
      if (record.every((byte) => byte === 0)) break
      records.push(record)
      const { flag, size: ownSize } = decodeHeader(record)
      if (EXTENSIONS.includes(flag)) {
        length += RECORD + ownSize
        if (length > MAX_HEADER) badArchive(`a header has over ${MAX_HEADER} bytes`)
        records.push(await reader.exactly(ownSize + paddingAfter(ownSize)))
        extensions.set(flag, records.at(-1)!.subarray(0, ownSize))
        continue
      }
      const header = decodeHeader(record, extensions.get('x'))
      const path = long('L') ?? header.path
      if (flag === 'S') badArchive(`${quote(path)} is a sparse file in GNU's old form, which cannot be read`)
      const size = NO_CONTENT.includes(flag) ? 0 : header.size
      const hardLink = flag === '1' ? (long('K') ?? header.target) : undefined
      const content = reader.pieces(size)
      yield { path, hardLink, isDirectory: flag === '5', header: Buffer.concat(records), size, content }
      await reader.exactly(paddingAfter(size))
      records = []
      length = 0
      extensions.clear()
    }
    await reader.drain()
  } finally {
    await reader.close()
  }
}
