import { valueLinks } from '@hashloom/cbor'
import { findHasher } from '@hashloom/hashes'
import { type Block, type Hasher, HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { CID } from 'multiformats/cid'
import { type Codec, type CodecOptions, DAG_PB, findCodec } from './codecs.ts'
import { isTooDeep, tooDeep } from './values.ts'

const IDENTITY = 0x00
const SHA2_256 = 0x12
/** Kubo's limit on any inline block. */
const NESTED_INLINE = 128

/** The format of a new block, and the kind of its CID. */
export interface EncodeOptions extends CodecOptions {
  /** A name or a code. The default is `dag-cbor`. */
  readonly codec?: string | number | undefined
  /** A name or a code. The default is `sha2-256`. */
  readonly hash?: string | number | undefined
  /** Hash functions of your own, which `hash` may name. */
  readonly hashers?: readonly Hasher[] | undefined
  /** 0 is possible for dag-pb with sha2-256 only. The default is 1. */
  readonly cidVersion?: 0 | 1 | undefined
}

/** A value as a block, which is not stored. Rejects with ERR_INVALID if the codec cannot hold it, or with ERR_LIMIT. */
export async function encodeBlock(value: unknown, options: EncodeOptions = {}): Promise<Block> {
  checkProtection('storing a value', options)
  const codec = findCodec(options.codec ?? 'dag-cbor', options.codecs)
  const hasher = findHasher(options.hash ?? SHA2_256, options.hashers)
  const version = options.cidVersion ?? 1
  if (version !== 1 && (version !== 0 || codec.code !== DAG_PB || hasher.code !== SHA2_256)) {
    throw new HashloomError('ERR_INVALID', `there is no CID version ${version} for ${codec.name} with ${hasher.name}`)
  }
  const bytes = encodeWith(value, codec)
  if (bytes.length > LIMITS.blockSize) {
    const message = `the value takes ${bytes.length} bytes as ${codec.name}; the limit of a block is ${LIMITS.blockSize}`
    throw new HashloomError('ERR_LIMIT', message)
  }
  return { cid: CID.create(version, codec.code, await hasher.digest(bytes)), bytes }
}

export function encodeWith(value: unknown, codec: Codec): Uint8Array {
  if (isTooDeep(value)) throw tooDeep('the value')
  try {
    return codec.encode(value)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `the value cannot be ${codec.name}: ${messageOf(cause)}`, { cause })
  }
}

/** The value of a block. Throws ERR_CORRUPT, ERR_LIMIT or ERR_UNKNOWN_CODEC. It does not check the hash. */
export function decodeBlock({ cid, bytes }: Block, { codecs }: CodecOptions = {}): unknown {
  const codec = codecOf(cid, codecs)
  let value: unknown
  try {
    value = codec.decode(bytes)
  } catch (cause) {
    throw overflowed(cause) ? tooDeep(`the value of block ${cid}`) : undecodable(cid, codec, cause)
  }
  if (isTooDeep(value)) throw tooDeep(`the value of block ${cid}`)
  return value
}

/** The links of a block in order, repeats included. Throws ERR_CORRUPT, ERR_LIMIT or ERR_UNKNOWN_CODEC. */
export function linksOf({ cid, bytes }: Block, { codecs }: CodecOptions = {}): CID[] {
  const codec = codecOf(cid, codecs)
  let links: CID[]
  try {
    links = codec.links?.(bytes) ?? valueLinks(codec.decode(bytes))
  } catch (cause) {
    throw undecodable(cid, codec, cause)
  }
  // Each level holds all below it, so long inline blocks inside each other would take quadratic time and memory.
  if (
    cid.multihash.code === IDENTITY &&
    links.some(({ multihash }) => multihash.code === IDENTITY && multihash.size > NESTED_INLINE)
  ) {
    throw new HashloomError('ERR_LIMIT', `an inline block holds another of over ${NESTED_INLINE} bytes`)
  }
  // A decoded CID is a view of the block, and a few of them should not keep a large block in memory.
  return bytes.length > 256 * links.length ? links.map((link) => CID.decode(link.bytes.slice())) : links
}

function codecOf(cid: CID, codecs: readonly Codec[] | undefined): Codec {
  try {
    return findCodec(cid.code, codecs)
  } catch (cause) {
    throw new HashloomError('ERR_UNKNOWN_CODEC', `block ${cid} has the ${messageOf(cause)}`)
  }
}

/** Decoders recurse, and engines name the end of the stack differently. */
export function overflowed(error: unknown): boolean {
  return /call stack|too much recursion/i.test(messageOf(error))
}

function undecodable(cid: CID, { name }: Codec, cause: unknown): HashloomError {
  return new HashloomError('ERR_CORRUPT', `block ${cid} is not valid ${name}: ${messageOf(cause)}`, { cause })
}
