import {
  HashloomError,
  type Identity,
  type IdentityProvider,
  type IdentitySecrets,
  type SigningIdentity,
} from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { hmacSha256 } from '@hashloom/keys/hmac'
import { loadSecp256k1, randomSecp256k1Key } from '@hashloom/keys/secp256k1'
import { checkProtection } from '@hashloom/protection'
import { encodeIdentity } from './block.ts'
import { publicKeyProvider } from './public-key.ts'
import { signText } from './text-signature.ts'

/** The keys of an identity: one that gives it its id, and one that signs its entries. */
export interface CreateIdentityOptions {
  /** The 32 bytes of the secp256k1 key whose public half is the id. Random by default. */
  readonly rootKey?: Uint8Array | undefined
  /** In place of `rootKey`. */
  readonly provider?: IdentityProvider | undefined
  /** The 32 bytes of the secp256k1 key that signs entries. Random by default. */
  readonly signingKey?: Uint8Array | undefined
}

/** The same keys always give the same identity. It is stored nowhere. */
export async function createIdentity(options: CreateIdentityOptions = {}): Promise<SigningIdentity> {
  checkProtection('createIdentity', options)
  if (options.provider && options.rootKey) {
    throw new HashloomError('ERR_INVALID', 'an identity has a rootKey or a provider, not both')
  }
  const rootKey = options.provider ? undefined : (options.rootKey ?? randomSecp256k1Key())
  const { provider = publicKeyProvider(rootKey!), signingKey = randomSecp256k1Key() } = options
  const id = await provider.getId()
  const publicKey = toHex((await loadSecp256k1()).publicKey(signingKey))
  const idSignature = await signText(id, signingKey)
  const signatures = { id: idSignature, publicKey: await provider.signIdentity(publicKey + idSignature) }
  const identity = await encodeIdentity({ id, type: provider.type, publicKey, signatures })
  // Otherwise the fault would show only on other replicas, which refuse all that this one writes.
  if (!(await provider.verifyIdentity(identity))) {
    throw new HashloomError('ERR_INVALID', `the identity provider ${provider.type} refuses its own signature`)
  }
  return withSigningKey(identity, signingKey, {
    rootKey: rootKey && new Uint8Array(rootKey),
    provider: options.provider,
  })
}

/** What a device has beside its signing key. */
interface RootAccess extends Pick<IdentitySecrets, 'recovery'> {
  readonly rootKey?: Uint8Array | undefined
  /** The holder of the id, if that is at hand and is no root key. */
  readonly provider?: IdentityProvider | undefined
}

/** HKDF-SHA-256 with no salt. For 32 bytes that is two HMACs, which a page has already. */
function deriveFrom(key: Uint8Array): IdentitySecrets['derive'] {
  const expand = hmacSha256(hmacSha256(new Uint8Array(32))(key))
  return (purpose) => expand(new TextEncoder().encode(`hashloom ${purpose}\x01`))
}

export async function withSigningKey(
  identity: Identity,
  signingKey: Uint8Array,
  { rootKey, provider = rootKey && publicKeyProvider(rootKey), recovery }: RootAccess = {},
): Promise<SigningIdentity> {
  const curve = await loadSecp256k1()
  if (toHex(curve.publicKey(signingKey)) !== identity.publicKey) {
    throw new HashloomError('ERR_INVALID', `the signing key is not that of identity ${identity.hash}`)
  }
  const key = new Uint8Array(signingKey)
  return {
    ...identity,
    sign: (bytes) => curve.signMessage(bytes, key),
    secrets: async () => ({
      derive: deriveFrom(key),
      deriveFromRoot: rootKey && deriveFrom(rootKey),
      provider,
      recovery,
    }),
  }
}
