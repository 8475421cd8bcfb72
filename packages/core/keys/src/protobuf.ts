import { HashloomError } from '@hashloom/interface'
import { varint } from 'multiformats'

/**
 * The algorithm of a key that a peer can run with. A key on a NIST curve has the type `'ecdsa'`. That is not listed,
 * since programs rely on this list being closed: tell such a key by its public key's `curve`.
 */
export type KeyType = 'ed25519' | 'secp256k1' | 'rsa'

/** Every algorithm of libp2p. */
export type KeyAlgorithm = KeyType | 'ecdsa'

/** By their number in libp2p's `KeyType`. */
const TYPES = ['rsa', 'ed25519', 'secp256k1', 'ecdsa'] as const

/** libp2p's `PublicKey` and `PrivateKey` have the same two fields, and its specification allows one encoding. */
export function encodeKey(type: KeyAlgorithm, raw: Uint8Array): Uint8Array {
  const start = 3 + varint.encodingLength(raw.length)
  const bytes = new Uint8Array(start + raw.length)
  bytes.set([0x08, TYPES.indexOf(type), 0x12])
  varint.encodeTo(raw.length, bytes, 3)
  bytes.set(raw, start)
  return bytes
}

export function decodeKey(bytes: Uint8Array): { type: KeyAlgorithm; raw: Uint8Array } {
  const raw = bytes[0] === 0x08 && bytes[2] === 0x12 ? lastField(bytes.subarray(3)) : undefined
  if (!raw) throw new HashloomError('ERR_INVALID', 'the key is not a libp2p protobuf, or is cut short')
  const type = TYPES[bytes[1]!]
  if (!type)
    throw new HashloomError('ERR_INVALID', `libp2p key type ${bytes[1]} is not RSA, Ed25519, secp256k1 or ECDSA`)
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
