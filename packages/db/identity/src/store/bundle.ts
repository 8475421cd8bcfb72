import {
  HashloomError,
  type IdentityClaim,
  type IdentityProvider,
  type IdentityVerifier,
  type SigningIdentity,
} from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { randomSecp256k1Key } from '@hashloom/keys/secp256k1'
import { secretBox } from '@hashloom/keys/vault'
import { encodeIdentity } from '../block.ts'
import { createIdentity, withSigningKey } from '../create.ts'
import { publicKeyProvider } from '../public-key.ts'
import { verifyIdentity } from '../resolver.ts'

/** The private keys of an identity, 32 bytes each. A linked device has no root key. */
export interface IdentityKeys {
  /** The key whose public half is the id. It vouches for the signing key of each device. */
  readonly rootKey?: Uint8Array | undefined
  /** The key with which this device signs entries. */
  readonly signingKey: Uint8Array
}

/** What may be known of an identity without its keys. */
export interface IdentitySummary extends IdentityClaim {
  /** The hash of the identity's block. Devices share an id, and differ in this. */
  readonly hash: string
}

/** An identity as it is stored and exported. */
export interface Bundle {
  readonly summary: IdentitySummary
  /** The signing key, then the root key if there is one. */
  readonly secret: Uint8Array
}

const FORMAT = 'hashloom-identity-1'

function toBundle({ id, type, publicKey, signatures, hash }: IdentitySummary, keys: IdentityKeys): Bundle {
  const secret = Uint8Array.of(...keys.signingKey, ...(keys.rootKey ?? []))
  return { summary: { id, type, publicKey, signatures, hash }, secret }
}

function keysOf(secret: Uint8Array): IdentityKeys {
  return { signingKey: secret.slice(0, 32), rootKey: secret.length > 32 ? secret.slice(32) : undefined }
}

/** Keys that are not given are random. */
export async function bundleFromKeys(keys: Partial<IdentityKeys> = {}): Promise<Bundle> {
  const { rootKey = randomSecp256k1Key(), signingKey = randomSecp256k1Key() } = keys
  return toBundle(await createIdentity({ rootKey, signingKey }), { rootKey, signingKey })
}

/** A new signing key under the provider's id. */
export async function bundleFromProvider(provider: IdentityProvider): Promise<Bundle> {
  const signingKey = randomSecp256k1Key()
  return toBundle(await createIdentity({ provider, signingKey }), { signingKey })
}

export function rootProvider({ summary, secret }: Bundle): IdentityProvider {
  const { rootKey } = keysOf(secret)
  if (rootKey) return publicKeyProvider(rootKey)
  throw new HashloomError('ERR_DENIED', `the root key of ${summary.id} is not here: link from the device that has it`)
}

/** The key is unlocked at the first signature, so reading takes neither the passphrase nor the signing code. */
export async function lazySigner(summary: IdentitySummary, unlock: () => Promise<Bundle>): Promise<SigningIdentity> {
  const identity = await encodeIdentity(summary)
  let unlocked: SigningIdentity | undefined
  async function signFirst(bytes: Uint8Array): Promise<Uint8Array> {
    unlocked = await withSigningKey(identity, keysOf((await unlock()).secret).signingKey)
    return unlocked.sign(bytes)
  }
  return { ...identity, sign: (bytes) => (unlocked ? unlocked.sign(bytes) : signFirst(bytes)) }
}

export async function formatBundle({ summary, secret }: Bundle, passphrase: string | undefined): Promise<string> {
  const { hash: _, ...identity } = summary
  const keys = passphrase === undefined ? toHex(secret) : await secretBox(passphrase).encrypt(secret)
  return `${JSON.stringify({ format: FORMAT, identity, keys })}\n`
}

/** Checks both signatures, and that the keys belong to the identity. */
export async function parseBundle(
  text: string,
  passphrase: string | undefined,
  providers: readonly IdentityVerifier[],
): Promise<Bundle> {
  const invalid = new HashloomError('ERR_INVALID', 'this is not a whole exported identity')
  let file: { format?: unknown; identity?: IdentityClaim; keys?: never } | null
  try {
    file = JSON.parse(text.trim())
  } catch {
    throw invalid
  }
  if (file?.format !== FORMAT || !file.identity?.signatures || !file.keys) throw invalid
  let secret: Uint8Array | undefined
  if (typeof file.keys === 'string') secret = fromHex(file.keys)
  else if (passphrase !== undefined) secret = await secretBox(passphrase).decrypt(file.keys)
  else throw new HashloomError('ERR_DECRYPT', 'the exported identity is encrypted: give its passphrase')
  if (secret?.length !== 32 && secret?.length !== 64) throw invalid

  const keys = keysOf(secret)
  const identity = await withSigningKey(await encodeIdentity(file.identity), keys.signingKey)
  await verifyIdentity(identity, providers)
  if (keys.rootKey && (await publicKeyProvider(keys.rootKey).getId()) !== identity.id) {
    throw new HashloomError('ERR_INVALID', `the root key is not that of ${identity.id}`)
  }
  return toBundle(identity, keys)
}
