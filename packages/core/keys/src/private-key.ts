import { HashloomError } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import { generateEcdsa, readEcdsa } from './ecdsa.ts'
import { decodeKey, encodeKey, type KeyAlgorithm, type KeyType } from './protobuf.ts'
import { createPublicKey, type PublicKey } from './public-key.ts'
import { generateRsa, rsaPublicKey, signRsa } from './rsa.ts'
import { loadSecp256k1 } from './secp256k1/load.ts'
import { randomSecp256k1Key } from './secp256k1/private-key.ts'

/**
 * A key that can sign. The secret is behind methods, so that logging a key or turning it into JSON does not reveal it.
 */
export interface PrivateKey {
  /** The algorithm, which decides the form of `toRaw`. */
  readonly type: KeyType
  /** The peer id, in base58. */
  readonly id: string
  /** The half that may be given to others. */
  readonly publicKey: PublicKey
  /** Signs as libp2p does, with no prefix. */
  sign(message: Uint8Array): Promise<Uint8Array>
  /** The seed for Ed25519, the scalar for secp256k1, PKCS #1 for RSA, SEC 1 for ECDSA. */
  toRaw(): Uint8Array
  /** The secret in libp2p's form, not encrypted, as `ipfs key export` writes it. */
  toProtobuf(): Uint8Array
}

/** What kind of key to make. */
export interface GenerateOptions {
  /** The default is `ed25519`. */
  readonly type?: KeyType | undefined
  /** In bits. For RSA from 2048, the default, to 8192. For ECDSA 256, the default, 384 or 521. */
  readonly size?: number | undefined
}

/** A new random key. It is stored nowhere: a keystore does that. */
export async function generateKey(
  options: Omit<GenerateOptions, 'type'> & { readonly type?: KeyAlgorithm | undefined } = {},
): Promise<PrivateKey> {
  const { type = 'ed25519', size } = options
  if (type === 'rsa') return privateKeyFromRaw(type, await generateRsa(size))
  if (type === 'ecdsa') return privateKeyFromRaw(type, (await generateEcdsa(size)).sec1)
  if (size !== undefined && size !== 256) {
    throw new HashloomError('ERR_INVALID', `only an RSA or ECDSA key has a size to choose, not one of type ${type}`)
  }
  return privateKeyFromRaw(type, type === 'ed25519' ? crypto.getRandomValues(new Uint8Array(32)) : randomSecp256k1Key())
}

/** The key whose `toRaw` gives `bytes`. Rejects with ERR_INVALID. */
export async function privateKeyFromRaw(type: KeyAlgorithm, bytes: Uint8Array): Promise<PrivateKey> {
  const raw = new Uint8Array(bytes)
  const key = (point: Uint8Array, sign: (message: Uint8Array) => Uint8Array | Promise<Uint8Array>): PrivateKey => {
    const publicKey = createPublicKey(type, point)
    return {
      type: publicKey.type,
      id: publicKey.id,
      publicKey,
      sign: async (message) => sign(message),
      toRaw: () => raw.slice(),
      toProtobuf: () => encodeKey(type, type === 'ed25519' ? Uint8Array.of(...raw, ...point) : raw),
    }
  }
  if (type === 'rsa') return key(rsaPublicKey(raw), (message) => signRsa(message, raw))
  if (type === 'ecdsa') {
    const { publicKey, sign } = await readEcdsa(raw)
    return key(publicKey, sign)
  }
  if (type === 'secp256k1') {
    const curve = await loadSecp256k1()
    return key(curve.publicKey(raw), (message) => curve.signMessage(message, raw))
  }
  if (type !== 'ed25519') {
    throw new HashloomError(
      'ERR_INVALID',
      `a key's type is ed25519, secp256k1, ecdsa or rsa, not ${JSON.stringify(type)}`,
    )
  }
  if (raw.length !== 32) throw new HashloomError('ERR_INVALID', `an Ed25519 seed has 32 bytes, not ${raw.length}`)
  const ed25519 = await import('#ed25519')
  return key(ed25519.publicKey(raw), (message) => ed25519.sign(message, raw))
}

export async function privateKeyFromProtobuf(bytes: Uint8Array): Promise<PrivateKey> {
  const { type, raw } = decodeKey(bytes)
  if (type !== 'ed25519') return privateKeyFromRaw(type, raw)
  const key = await privateKeyFromRaw(type, raw.subarray(0, 32))
  // Old versions of libp2p wrote the public half twice.
  if ((raw.length === 64 || raw.length === 96) && equals(raw.subarray(32, 64), key.publicKey.raw)) return key
  throw new HashloomError('ERR_INVALID', 'the Ed25519 key is damaged, or is only a public key')
}
