// X25519 keys are derived and not stored, so an identity that is older than cards has them too, and so does its backup.
import { encodeValue } from '@hashloom/cbor'
import { type DeviceKeys, HashloomError, type Identity, type IdentityProvider } from '@hashloom/interface'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { x25519 } from '@noble/curves/ed25519.js'
import { hkdf } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { publicKeyProvider } from '../public-key.ts'
import { type CardFields, cardStatement, checkName, type Recovery, recoveryStatement, rootStatement } from './card.ts'
import { signAsRoot, verifierOf } from './signatures.ts'

/** What a device has beside its signing key. */
export interface RootAccess {
  readonly rootKey?: Uint8Array | undefined
  /** The holder of the id, if that is at hand and is no root key. */
  readonly provider?: IdentityProvider | undefined
  /** What a linked device was given in place of the root key. */
  readonly recovery?: Recovery | undefined
}

function derive(secret: Uint8Array, purpose: string): Uint8Array {
  return hkdf(sha256, secret, undefined, new TextEncoder().encode(`hashloom ${purpose}`), 32)
}

export async function recoveryOf(rootKey: Uint8Array): Promise<Recovery> {
  const key = x25519.getPublicKey(derive(rootKey, 'recovery key'))
  return [key, await signAsRoot(publicKeyProvider(rootKey), recoveryStatement(key))]
}

export async function deviceKeys(
  identity: Identity,
  signingKey: Uint8Array,
  { rootKey, provider = rootKey && publicKeyProvider(rootKey), recovery }: RootAccess,
  name?: string,
): Promise<DeviceKeys> {
  if (identity.type !== verifierOf(identity.id).type) {
    const type = JSON.stringify(identity.type)
    throw new HashloomError('ERR_UNSUPPORTED', `a member's identity is a public key or a did:key, not of type ${type}`)
  }
  if (name !== undefined) checkName(name)
  const exchangeKey = derive(signingKey, 'exchange key')
  const root = provider && {
    recoveryKey: rootKey && derive(rootKey, 'recovery key'),
    sign: (bytes: Uint8Array) => signAsRoot(provider, bytes),
  }
  const fields: CardFields = [
    identity.bytes,
    x25519.getPublicKey(exchangeKey),
    rootKey ? await recoveryOf(rootKey) : (recovery ?? null),
    (await root?.sign(rootStatement(identity.publicKey))) ?? null,
    name ?? null,
  ]
  const signature = (await loadSecp256k1()).signMessage(cardStatement(fields), signingKey)
  return { card: encodeValue([...fields, signature]), exchangeKey, root }
}
