import { type Block, HashloomError } from '@hashloom/interface'
import { messageDigest } from '@hashloom/keys/secp256k1'
import { CID } from 'multiformats/cid'
import { Digest } from 'multiformats/hashes/digest'

// A hash is a version 1 DAG-CBOR CID with SHA-256, in base58btc: always 36 bytes, and `z` with 48 digits. Every entry
// names up to 17, and the general base58 of `multiformats` would take longer over them than the signature does.

const ALPHABET = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'
const DIGITS = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  ALPHABET.indexOf(String.fromCharCode(code)),
)
const SHAPE = /^zdpu[1-9A-HJ-NP-Za-km-z]{45}$/
const FOUR_DIGITS = 58 ** 4
const DAG_CBOR = 0x71
const SHA256 = 0x12
const PREFIX = /* @__PURE__ */ Uint8Array.of(1, DAG_CBOR, SHA256, 32)

/** The hashes of the least and the greatest digest. The alphabet is in ASCII order, so hashes sort as numbers. */
const FIRST = 'zdpuAkRSUvViiQekop72wNirH9DVVm7CfFiz96XKxYgpF3uyq'
const LAST = 'zdpuB3ekrRHUKChVaPBpMbu2aLSJ21bqyzw4EaaHHQcF1ZsE6'

/** A DAG-CBOR block, with both forms of its name. */
export interface HashedBlock extends Block {
  /** The CID in base58btc, `zdpu…`, as entries and manifests write it. */
  readonly hash: string
}

/** Whether `value` is a hash in the one spelling that entries may use. */
export function isHash(value: unknown): value is string {
  return typeof value === 'string' && SHAPE.test(value) && value >= FIRST && value <= LAST
}

/** The `zdpu…` text of a CID. ERR_INVALID unless it names a DAG-CBOR block by SHA-256. */
export function cidToHash(cid: CID): string {
  const { bytes } = cid
  if (cid.code !== DAG_CBOR || cid.multihash.code !== SHA256 || bytes.length !== 36) {
    throw new HashloomError('ERR_INVALID', `${cid} is not a DAG-CBOR block hashed with sha2-256`)
  }
  const limbs: number[] = []
  for (let at = 0; at < 36; at += 3) limbs.push((bytes[at]! << 16) | (bytes[at + 1]! << 8) | bytes[at + 2]!)
  const codes = new Array<number>(49).fill(122)
  for (let end = 48, top = 0; end > 0; end -= 4) {
    let rest = 0
    while (limbs[top] === 0) top++
    for (let index = top; index < 12; index++) {
      const value = rest * 2 ** 24 + limbs[index]!
      limbs[index] = (value / FOUR_DIGITS) | 0
      rest = (value - limbs[index]! * FOUR_DIGITS) | 0
    }
    for (let at = end; at > end - 4; at--, rest = (rest / 58) | 0) codes[at] = ALPHABET.charCodeAt(rest % 58)
  }
  return String.fromCharCode(...codes)
}

/** The CID under which the block with this `zdpu…` hash is stored. Other text is ERR_INVALID. */
export function hashToCid(hash: string): CID {
  if (!isHash(hash)) {
    throw new HashloomError('ERR_INVALID', `${quote(hash)} is not a hash: one has 49 characters and starts with zdpu`)
  }
  const limbs = new Array<number>(12).fill(0)
  for (let at = 1; at < 49; ) {
    let carry = 0
    for (const end = at + 4; at < end; at++) carry = carry * 58 + DIGITS[hash.charCodeAt(at)]!
    for (let index = 11; index >= 0; index--) {
      const value = limbs[index]! * FOUR_DIGITS + carry
      carry = (value / 2 ** 24) | 0
      limbs[index] = (value - carry * 2 ** 24) | 0
    }
  }
  const bytes = new Uint8Array(36)
  for (let at = 0; at < 36; at++) bytes[at] = limbs[(at / 3) | 0]! >> (16 - 8 * (at % 3))
  return cidOf(bytes)
}

/** One buffer, where `CID.create` would allocate three. */
function cidOf(bytes: Uint8Array): CID {
  return new CID(1, DAG_CBOR, new Digest(SHA256, 32, bytes.subarray(4), bytes.subarray(2)), bytes)
}

/** Names a DAG-CBOR block. */
export async function hashBlock(bytes: Uint8Array): Promise<HashedBlock> {
  const name = new Uint8Array(36)
  name.set(PREFIX)
  name.set(messageDigest(bytes), 4)
  const cid = cidOf(name)
  return { hash: cidToHash(cid), cid, bytes }
}

/** Text from outside, made short and safe for an error message. */
export function quote(value: unknown): string {
  const text = typeof value === 'object' && value !== null ? '(an object)' : String(value)
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text)
}
