import { HashloomError } from '@hashloom/interface'
import { varint } from 'multiformats'

/** The algorithm of a key. These are libp2p's, except ECDSA on the NIST curves. */
export type KeyType = 'ed25519' | 'secp256k1' | 'rsa'

/** By their number in libp2p's `KeyType`. */
const TYPES = ['rsa', 'ed25519', 'secp256k1'] as const

/** libp2p's `PublicKey` and `PrivateKey` have the same two fields, and its specification allows one encoding. */
export function encodeKey(type: KeyType, raw: Uint8Array): Uint8Array {
  const start = 3 + varint.encodingLength(raw.length)
  const bytes = new Uint8Array(start + raw.length)
  bytes.set([0x08, TYPES.indexOf(type), 0x12])
  varint.encodeTo(raw.length, bytes, 3)
  bytes.set(raw, start)
  return bytes
}

export function decodeKey(bytes: Uint8Array): { type: KeyType; raw: Uint8Array } {
  const raw = bytes[0] === 0x08 && bytes[2] === 0x12 ? lastField(bytes.subarray(3)) : undefined
  if (!raw) throw new HashloomError('ERR_INVALID', 'the key is not a libp2p protobuf, or is cut short')
  const type = TYPES[bytes[1]!]
  if (!type) throw new HashloomError('ERR_INVALID', `libp2p key type ${bytes[1]} is not RSA, Ed25519 or secp256k1`)
  return { type, raw }
}

/** What follows a length, if it has exactly that length. */
function lastField(bytes: Uint8Array): Uint8Array | undefined {
  try {
    const [length, start] = varint.decode(bytes)
    return start + length === bytes.length ? new Uint8Array(bytes.subarray(start)) : undefined
  } catch {
    return undefined
  }
}
