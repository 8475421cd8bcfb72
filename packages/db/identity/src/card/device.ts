// X25519 keys are derived and not stored, so an identity that is older than cards has them too, and so does its backup.
import { encodeValue } from '@hashloom/cbor'
import { type DeviceKeys, HashloomError, type IdentitySecrets, type SigningIdentity } from '@hashloom/interface'
import { x25519 } from '@noble/curves/ed25519.js'
import { type CardFields, cardStatement, checkName, type Recovery, recoveryStatement, rootStatement } from './card.ts'
import { signAsRoot, verifierOf } from './signatures.ts'

const RECOVERY = 'recovery key'

export async function recoveryOf({
  deriveFromRoot,
  provider,
  recovery,
}: IdentitySecrets): Promise<Recovery | undefined> {
  if (!deriveFromRoot || !provider) return recovery
  const key = x25519.getPublicKey(deriveFromRoot(RECOVERY))
  return [key, await signAsRoot(provider, recoveryStatement(key))]
}

/** The keys and the card of the device that signs as `identity`. It takes some signatures, so keep what it gives. */
export async function deviceKeys(
  identity: SigningIdentity,
  { name }: { readonly name?: string | undefined } = {},
): Promise<DeviceKeys> {
  const { id, type } = identity
  if (type !== verifierOf(id).type) {
    const given = JSON.stringify(type)
    throw new HashloomError('ERR_UNSUPPORTED', `a member's identity is a public key or a did:key, not of type ${given}`)
  }
  if (!identity.secrets) {
    throw new HashloomError('ERR_UNSUPPORTED', `the identity ${id} has no method \`secrets\`, so it cannot be a member`)
  }
  if (name !== undefined) checkName(name)
  const secrets = await identity.secrets()
  const { provider } = secrets
  const exchangeKey = secrets.derive('exchange key')
  const root = provider && {
    recoveryKey: secrets.deriveFromRoot?.(RECOVERY),
    sign: (bytes: Uint8Array) => signAsRoot(provider, bytes),
  }
  const fields: CardFields = [
    identity.bytes,
    x25519.getPublicKey(exchangeKey),
    (await recoveryOf(secrets)) ?? null,
    (await root?.sign(rootStatement(identity.publicKey))) ?? null,
    name ?? null,
  ]
  return { card: encodeValue([...fields, await identity.sign(cardStatement(fields))]), exchangeKey, root }
}
