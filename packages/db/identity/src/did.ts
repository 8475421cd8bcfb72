/**
 * Identities whose id is an Ed25519 `did:key`, without the rest of the package.
 *
 * @module
 */

import { HashloomError, type IdentityClaim, type IdentityProvider, type IdentityVerifier } from '@hashloom/interface'
import { fromHex } from '@hashloom/keys/hex'
import { base58btc } from 'multiformats/bases/base58'
import { base64url } from 'multiformats/bases/base64'

// The signature is a JWS with a detached payload, as `@orbitdb/identity-provider-did` makes it.

const DID_KEY = /^did:key:(z6Mk[1-9A-HJ-NP-Za-km-z]{44})$/
/** The multicodec of a public Ed25519 key, as a varint. */
const ED25519 = [0xed, 0x01] as const

function signingInput(header: string, data: string): Uint8Array {
  return new TextEncoder().encode(`${header}.${base64url.baseEncode(fromHex(data)!)}`)
}

async function verifyIdentity({ id, publicKey, signatures }: IdentityClaim): Promise<boolean> {
  const { verify } = await import('@hashloom/keys/ed25519')
  try {
    const key = base58btc.decode(DID_KEY.exec(id)![1]!)
    const [, header, signature] = /^([\w-]+)\.\.([\w-]{86})$/.exec(signatures.publicKey)!
    const { alg, kid } = JSON.parse(new TextDecoder().decode(base64url.baseDecode(header!)))
    if (key[0] !== ED25519[0] || key[1] !== ED25519[1] || alg !== 'EdDSA' || kid.split('#')[0] !== id) return false
    return verify(signingInput(header!, publicKey + signatures.id), base64url.baseDecode(signature!), key.subarray(2))
  } catch {
    return false
  }
}

/** Accepts identities whose id is an Ed25519 `did:key`. It resolves nothing over the network. */
export const didKeyVerifier: IdentityVerifier = { type: 'did', verifyIdentity }

/** An id that is the `did:key` of the Ed25519 key with this 32-byte seed. */
export function didKeyProvider(seed: Uint8Array): IdentityProvider {
  if (!(seed instanceof Uint8Array) || seed.length !== 32) {
    throw new HashloomError('ERR_INVALID', 'the seed of an Ed25519 key is 32 bytes')
  }
  const secret = new Uint8Array(seed)
  const fingerprint = async (): Promise<string> =>
    base58btc.encode(Uint8Array.of(...ED25519, ...(await import('@hashloom/keys/ed25519')).publicKey(secret)))
  return {
    ...didKeyVerifier,
    getId: async () => `did:key:${await fingerprint()}`,
    async signIdentity(data) {
      const key = await fingerprint()
      const fields = JSON.stringify({ alg: 'EdDSA', kid: `did:key:${key}#${key}` })
      const header = base64url.baseEncode(new TextEncoder().encode(fields))
      const { sign } = await import('@hashloom/keys/ed25519')
      return `${header}..${base64url.baseEncode(sign(signingInput(header, data), secret))}`
    },
  }
}
