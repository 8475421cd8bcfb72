import { HashloomError } from '@hashloom/interface'
import { readEcdsaPublicKey, verifyEcdsa } from './ecdsa.ts'
import { IDENTITY, parsePeerId, peerIdOf } from './peer-id.ts'
import { decodeKey, encodeKey, type KeyAlgorithm, type KeyType } from './protobuf.ts'
import { checkRsaPublicKey, verifyRsa } from './rsa.ts'
import { loadSecp256k1 } from './secp256k1/load.ts'

/** The half of a key pair that verifies signatures and names a peer. */
export interface PublicKey {
  /** The algorithm, which decides the form of `raw`. */
  readonly type: KeyType
  /** Only an ECDSA key has it. */
  readonly curve?: 'P-256' | 'P-384' | 'P-521'
  /** The peer id, in base58. */
  readonly id: string
  /** 32 bytes for Ed25519, a compressed point for secp256k1, SubjectPublicKeyInfo for RSA and ECDSA. */
  readonly raw: Uint8Array
  /** The key as libp2p sends it, and as a peer id is made from it. */
  toProtobuf(): Uint8Array
  /** Whether `signature` is what the private key's `sign` gives for `message`. */
  verify(message: Uint8Array, signature: Uint8Array): Promise<boolean>
}

export function createPublicKey(type: KeyAlgorithm, raw: Uint8Array): PublicKey {
  if (type === 'rsa') checkRsaPublicKey(raw)
  else if (type !== 'ecdsa' && raw.length !== (type === 'ed25519' ? 32 : 33)) {
    throw new HashloomError('ERR_INVALID', `a public ${type} key cannot have ${raw.length} bytes`)
  }
  return {
    type: type as KeyType,
    ...(type === 'ecdsa' && { curve: `P-${readEcdsaPublicKey(raw).curve.size}` as const }),
    id: peerIdOf(encodeKey(type, raw)),
    raw,
    toProtobuf: () => encodeKey(type, raw),
    async verify(message, signature) {
      if (type === 'rsa') return verifyRsa(message, signature, raw)
      if (type === 'ecdsa') return verifyEcdsa(message, signature, raw)
      if (type === 'ed25519') return (await import('#ed25519')).verify(message, signature, raw)
      return (await loadSecp256k1()).verifyMessage(message, signature, raw)
    },
  }
}

/** Reads what `toProtobuf` of a public key gives. Throws ERR_INVALID. */
export function publicKeyFromProtobuf(bytes: Uint8Array): PublicKey {
  const { type, raw } = decodeKey(bytes)
  return createPublicKey(type, raw)
}

/** Undefined for an id that is only a hash of its key, as that of an RSA or ECDSA key is. */
export function publicKeyFromPeerId(id: string): PublicKey | undefined {
  const { code, digest } = parsePeerId(id)
  return code === IDENTITY ? publicKeyFromProtobuf(digest) : undefined
}
