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
import type { Recovery } from '../card/card.ts'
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
  /** For a linked device, which cannot derive it: the person's public recovery key and its signature, in hex. */
  readonly recovery?: readonly string[] | undefined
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

/** A new device of the person, without the root key. */
export async function linkedBundle(own: () => Promise<Bundle>, provider?: IdentityProvider): Promise<Bundle> {
  if (provider) return bundleFromProvider(provider)
  const bundle = await own()
  const linked = await bundleFromProvider(rootProvider(bundle))
  const { recoveryOf } = await import('../card/device.ts')
  const root = await lazySigner(bundle.summary, async () => bundle)
  return { ...linked, recovery: (await recoveryOf(await root.secrets!()))!.map(toHex) }
}

function rootProvider({ summary, secret }: Bundle): IdentityProvider {
  const { rootKey } = keysOf(secret)
  if (rootKey) return publicKeyProvider(rootKey)
  throw new HashloomError('ERR_DENIED', `the root key of ${summary.id} is not here: link from the device that has it`)
}

/** The key is unlocked at the first signature, so reading takes neither the passphrase nor the signing code. */
export async function lazySigner(
  summary: IdentitySummary,
  unlock: () => Promise<Bundle>,
  provider?: IdentityProvider,
): Promise<SigningIdentity> {
  const identity = await encodeIdentity(summary)
  let unlocked: SigningIdentity | undefined
  async function unlockKeys(): Promise<SigningIdentity> {
    const bundle = await unlock()
    const { signingKey, rootKey } = keysOf(bundle.secret)
    const recovery = bundle.recovery?.map(fromHex) as Recovery | undefined
    unlocked = await withSigningKey(identity, signingKey, { rootKey, provider, recovery })
    return unlocked
  }
  return {
    ...identity,
    sign: (bytes) => (unlocked ? unlocked.sign(bytes) : unlockKeys().then(({ sign }) => sign(bytes))),
    secrets: async () => (unlocked ?? (await unlockKeys())).secrets!(),
  }
}

export async function formatBundle(
  { summary, secret, recovery }: Bundle,
  passphrase: string | undefined,
): Promise<string> {
  const { hash: _, ...identity } = summary
  const keys = passphrase === undefined ? toHex(secret) : await secretBox(passphrase).encrypt(secret)
  return `${JSON.stringify({ format: FORMAT, identity, keys, recovery })}\n`
}

/** Checks both signatures, and that the keys belong to the identity. */
export async function parseBundle(
  text: string,
  passphrase: string | undefined,
  providers: readonly IdentityVerifier[],
): Promise<Bundle> {
  const invalid = new HashloomError('ERR_INVALID', 'this is not a whole exported identity')
  let file: { format?: unknown; identity?: IdentityClaim; keys?: never; recovery?: string[] } | null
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
  if (file.recovery !== undefined && !(await isRecoveryOf(identity.id, file.recovery))) throw invalid
  return { ...toBundle(identity, keys), recovery: file.recovery }
}

async function isRecoveryOf(id: string, recovery: unknown): Promise<boolean> {
  if (!Array.isArray(recovery) || recovery.length !== 2) return false
  const [key, signature] = recovery.map((hex) => (typeof hex === 'string' ? fromHex(hex) : undefined))
  const [{ recoveryStatement }, { verifyRoot }] = await Promise.all([
    import('../card/card.ts'),
    import('../card/signatures.ts'),
  ])
  return key?.length === 32 && verifyRoot(id, recoveryStatement(key), signature)
}
