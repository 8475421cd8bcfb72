import { type Reader, reader, writer } from 'protons-runtime'

/** A time in the Unix epoch. `secs` may be negative; `nsecs` is from 0 to 999,999,999 and counts forwards. */
export interface Mtime {
  /** Whole seconds since 1970. */
  readonly secs: number
  /** Nanoseconds past that second. The default is 0. */
  readonly nsecs?: number | undefined
}

/** The permissions and the time that a file or a directory may carry. */
export interface Metadata {
  /** The low 12 bits of a POSIX mode. 0 is the same as none. */
  readonly mode?: number | undefined
  /** When it was last changed. */
  readonly mtime?: Mtime | undefined
}

/** What a node is. `raw` is a leaf of a file, `shard` a block of a sharded directory, and `metadata` is obsolete. */
export type NodeType = 'raw' | 'directory' | 'file' | 'metadata' | 'symlink' | 'shard'

/** The UnixFS message, which a dag-pb node holds as its Data. A field that is undefined is not written. */
export interface UnixFs extends Metadata {
  /** Decides which other fields count. */
  readonly type: NodeType
  /** A file's bytes, a symlink's target or a shard's bitfield. */
  readonly data?: Uint8Array | undefined
  /** The content bytes in and under a file's node. */
  readonly fileSize?: number | undefined
  /** The content bytes under each link of a file. */
  readonly blockSizes?: readonly number[] | undefined
  /** The multihash code of the function by which a shard places names: always murmur3, 0x22. */
  readonly hashType?: number | undefined
  /** The slots in a shard. */
  readonly fanout?: number | undefined
}

const TYPES: readonly NodeType[] = ['raw', 'directory', 'file', 'metadata', 'symlink', 'shard']
const MODE_BITS = 0o7777

// A tag is the field's number times 8, plus its wire type.
const TYPE = 8
const DATA = 18
const FILE_SIZE = 24
const BLOCK_SIZE = 32
const PACKED_BLOCK_SIZES = 34
const HASH_TYPE = 40
const FANOUT = 48
const MODE = 56
const MTIME = 66
const SECONDS = 8
const NANOSECONDS = 21

export function encodeUnixFs(message: UnixFs): Uint8Array {
  const { data, fileSize, blockSizes = [], hashType, fanout, mode = 0, mtime } = message
  const out = writer().uint32(TYPE).uint32(TYPES.indexOf(message.type))
  if (data !== undefined) out.uint32(DATA).bytes(data)
  if (fileSize !== undefined) out.uint32(FILE_SIZE).uint64Number(fileSize)
  for (const size of blockSizes) out.uint32(BLOCK_SIZE).uint64Number(size)
  if (hashType !== undefined) out.uint32(HASH_TYPE).uint64Number(hashType)
  if (fanout !== undefined) out.uint32(FANOUT).uint64Number(fanout)
  if (mode & MODE_BITS) out.uint32(MODE).uint32(mode & MODE_BITS)
  if (mtime !== undefined) {
    out.uint32(MTIME).fork().uint32(SECONDS).int64(BigInt(mtime.secs))
    if (mtime.nsecs) out.uint32(NANOSECONDS).fixed32(mtime.nsecs)
    out.ldelim()
  }
  const bytes = out.finish()
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
}

function skipField(input: Reader, tag: number): void {
  // The reader would follow groups, which UnixFS has none of, by recursion.
  if (tag < 8 || (tag & 7) === 3) throw new Error(`a field has the tag ${tag}`)
  input.skipType(tag & 7)
}

/** A varint of up to 64 bits, which may be padded with zeros. */
export function readNumber(input: Reader): number {
  const { buf, pos } = input
  // Most fit in four bytes, and are spared a BigInt.
  if (buf[pos]! < 0x80 || buf[pos + 1]! < 0x80 || buf[pos + 2]! < 0x80 || buf[pos + 3]! < 0x80) return input.uint32()
  // `uint64Number` loses its place after a number that is padded with zeros.
  const value = input.uint64()
  if (input.pos > input.len || input.buf[input.pos - 1]! >= 0x80) throw new Error('a number is cut short')
  return Number(value)
}

function decodeMtime(input: Reader): Mtime | undefined {
  let secs: number | undefined
  let nsecs = 0
  while (input.pos < input.len) {
    const tag = input.uint32()
    if (tag === SECONDS) secs = Number(input.int64())
    else if (tag === NANOSECONDS) nsecs = input.fixed32()
    else skipField(input, tag)
  }
  if (secs === undefined || input.pos > input.len) throw new Error('its mtime has no seconds')
  // A time that makes no sense is dropped, and the content stays readable.
  return nsecs < 1e9 && Number.isSafeInteger(secs) ? { secs, nsecs } : undefined
}

/** The result shares `bytes`. Throws a plain error, which `decodeNode` gives a code and a CID. */
export function decodeUnixFs(bytes: Uint8Array): UnixFs & { readonly blockSizes: readonly number[] } {
  const input = reader(bytes)
  const blockSizes: number[] = []
  let type: NodeType | undefined
  let data: Uint8Array | undefined
  let fileSize: number | undefined
  let hashType: number | undefined
  let fanout: number | undefined
  let mode: number | undefined
  let mtime: Mtime | undefined
  while (input.pos < input.len) {
    const tag = input.uint32()
    if (tag === TYPE) type = TYPES[readNumber(input)]
    else if (tag === DATA) data = input.bytes()
    else if (tag === FILE_SIZE) fileSize = readNumber(input)
    else if (tag === BLOCK_SIZE) blockSizes.push(readNumber(input))
    else if (tag === PACKED_BLOCK_SIZES) {
      const packed = reader(input.bytes())
      while (packed.pos < packed.len) blockSizes.push(readNumber(packed))
    } else if (tag === HASH_TYPE) hashType = readNumber(input)
    else if (tag === FANOUT) fanout = readNumber(input)
    else if (tag === MODE) mode = input.uint32() & MODE_BITS || undefined
    else if (tag === MTIME) mtime = decodeMtime(reader(input.bytes()))
    else skipField(input, tag)
  }
  if (type === undefined) throw new Error('its type is missing or unknown')
  return { type, data, fileSize, blockSizes, hashType, fanout, mode, mtime }
}
