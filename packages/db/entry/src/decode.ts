import { decodeValue, itemEnd } from '@hashloom/cbor'
import { type Cipher, type Entry, HashloomError, LIMITS } from '@hashloom/interface'
import { messageDigest } from '@hashloom/keys/secp256k1'
import { hashBlock, isHash, quote } from './hash.ts'
import { ENTRY_HEAD, openBlock, PAYLOAD_DEPTH } from './payload.ts'

/** What it takes to read an entry beside its block. */
export interface DecodeOptions {
  /** The cipher that whole entries are encrypted with. */
  readonly cipher?: Cipher | undefined
}

type Fields = Omit<Entry, 'hash' | 'cid' | 'bytes' | 'digest'>

const FIELDS = ['v', 'id', 'key', 'sig', 'next', 'refs', 'clock', 'payload', 'identity']
const KEY = /^0[23][0-9a-f]{64}$/
const SIGNATURE = /^30[0-9a-f]{14,142}$/

/** Where the value of `id` starts, and the sizes of the fields `key` and `identity`, in a block that has passed. */
const ID_START = 7
const KEY_SIZE = 72
const IDENTITY_SIZE = 60

/**
 * Hashes a block, reads it, and makes every check that needs nothing but the block. It rejects with ERR_CORRUPT and
 * the reason, with ERR_LIMIT or with ERR_DECRYPT. Who signed it is for an `EntryVerifier` to say.
 */
export async function decodeEntry(bytes: Uint8Array, { cipher }: DecodeOptions = {}): Promise<Entry> {
  const { hash, cid } = await hashBlock(bytes)
  const name = `entry ${hash}`
  if (bytes.length > LIMITS.blockSize) {
    throw new HashloomError('ERR_LIMIT', `${name} has ${bytes.length} bytes; the limit is ${LIMITS.blockSize}`)
  }
  const block = bytes[0] === ENTRY_HEAD && !cipher ? bytes : await openBlock(bytes, cipher, name)
  const fields = decodeValue(block, { name, maxDepth: PAYLOAD_DEPTH + 1 })
  const fault = findFault(fields)
  if (fault) throw new HashloomError('ERR_CORRUPT', `${name} ${fault}`)
  const { v, id, payload, next, refs, clock, key, sig, identity } = fields as Fields
  const digest = messageDigest(signedBytes(block))
  return { hash, cid, bytes, v, id, payload, next, refs, clock, key, sig, identity, digest }
}

/** The block is canonical, so the signed map is the same bytes without `key`, `sig` and `identity`. */
function signedBytes(block: Uint8Array): Uint8Array {
  const split = itemEnd(block, ID_START)!
  const rest = block.subarray(itemEnd(block, split + KEY_SIZE + 4), -IDENTITY_SIZE)
  const signed = new Uint8Array(split + rest.length)
  signed.set(block.subarray(0, split))
  signed.set(rest, split)
  signed[0] = 0xa6
  return signed
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

function findFault(fields: unknown): string | undefined {
  if (!isMap(fields)) return 'is not a map'
  const names = Object.keys(fields)
  if (names.length !== FIELDS.length || names.some((field, index) => field !== FIELDS[index])) {
    const absent = FIELDS.find((field) => !names.includes(field))
    if (absent) return `lacks the field ${absent}`
    return `has the unknown field ${quote(names.find((field) => !FIELDS.includes(field)))}`
  }
  const { v, id, key, sig, next, refs, clock, payload, identity } = fields
  if (v !== 2) return `has version ${quote(v)}, and only 2 is known`
  if (typeof id !== 'string' || id === '') return 'has a log id that is not a text'
  if (typeof key !== 'string' || !KEY.test(key)) return 'has a key that is not a compressed point in lower-case hex'
  if (typeof sig !== 'string' || !SIGNATURE.test(sig)) return 'has a signature that is not DER in lower-case hex'
  if (!Array.isArray(next) || !next.every(isHash)) return 'has a next that is not a list of hashes'
  if (!Array.isArray(refs) || !refs.every(isHash)) return 'has refs that are not a list of hashes'
  if (!isMap(clock) || Object.keys(clock).length !== 2) return 'has a clock that is not an id and a time'
  if (clock.id !== key) return 'has a clock id that differs from its key'
  if (!Number.isSafeInteger(clock.time) || (clock.time as number) < 1) {
    return 'has a clock time that is not an integer from 1 up'
  }
  if (payload === null) return 'has a null payload'
  if (!isHash(identity)) return 'does not name its identity by a hash'
  return undefined
}
