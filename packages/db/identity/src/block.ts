import { decodeValue, encodeValue } from '@hashloom/cbor'
import { hashBlock } from '@hashloom/entry'
import { HashloomError, type Identity, type IdentityClaim } from '@hashloom/interface'

/** Room for a provider's certificate chain. OrbitDB's own identities take under 500 bytes. */
const MAX_SIZE = 64 * 1024

export async function encodeIdentity({ id, type, publicKey, signatures }: IdentityClaim): Promise<Identity> {
  const claim = { id, type, publicKey, signatures: { id: signatures.id, publicKey: signatures.publicKey } }
  return decodeIdentity(encodeValue(claim, { name: 'identity' }))
}

/** Reads a block that is canonical and has exactly an identity's fields. It checks no signature. */
export async function decodeIdentity(bytes: Uint8Array): Promise<Identity> {
  const block = await hashBlock(bytes)
  const name = `identity ${block.hash}`
  if (bytes.length > MAX_SIZE) {
    throw new HashloomError('ERR_LIMIT', `${name} has ${bytes.length} bytes; the limit is ${MAX_SIZE}`)
  }
  const claim = decodeValue(bytes, { name }) as IdentityClaim
  const wellFormed =
    hasKeys(claim, 'id,type,publicKey,signatures') &&
    hasKeys(claim.signatures, 'id,publicKey') &&
    [claim.id, claim.type, claim.publicKey, claim.signatures.id, claim.signatures.publicKey].every(
      (field) => typeof field === 'string' && field !== '',
    )
  if (!wellFormed) throw new HashloomError('ERR_CORRUPT', `${name} does not have exactly the fields of an identity`)
  return { ...claim, ...block }
}

function hasKeys(value: unknown, keys: string): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).join() === keys
}
