import { encodeValue } from '@hashloom/cbor'
import type { IdentityProvider, IdentityVerifier } from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { sha256 } from '@noble/hashes/sha2.js'
import { didKeyVerifier } from '../did.ts'
import { publicKeyVerifier } from '../public-key.ts'

/** The bytes to sign for a purpose. They are no entry, which is signed as JSON, and no statement of another purpose. */
export function statement(purpose: string, ...parts: unknown[]): Uint8Array {
  return encodeValue([`hashloom ${purpose}`, ...parts])
}

/** The id alone decides, so that every replica judges alike and no other type of identity can claim a member's id. */
export function verifierOf(id: string): IdentityVerifier {
  return id.startsWith('did:') ? didKeyVerifier : publicKeyVerifier
}

// A provider is given a digest, which is shorter than the key and signature that it signs for an identity. So neither
// signature can pass for the other.

export async function signAsRoot(provider: IdentityProvider, bytes: Uint8Array): Promise<Uint8Array> {
  const signature = await provider.signIdentity(toHex(sha256(bytes)))
  return provider.type === 'publickey' ? fromHex(signature)! : new TextEncoder().encode(signature)
}

/** Whether the root key of the person `id` has signed `bytes`. False for anything malformed. */
export async function verifyRoot(id: string, bytes: Uint8Array, signature: unknown): Promise<boolean> {
  if (!(signature instanceof Uint8Array)) return false
  const verifier = verifierOf(id)
  const text = verifier.type === 'publickey' ? toHex(signature) : new TextDecoder().decode(signature)
  const signatures = { id: '', publicKey: text }
  return verifier.verifyIdentity({ id, type: verifier.type, publicKey: toHex(sha256(bytes)), signatures })
}

/** Whether the secp256k1 key `publicKey`, in hex, has signed `bytes`. False for anything malformed. */
export async function verifyDevice(publicKey: string, bytes: Uint8Array, signature: unknown): Promise<boolean> {
  const point = fromHex(publicKey)
  return !!point && signature instanceof Uint8Array && (await loadSecp256k1()).verifyMessage(bytes, signature, point)
}
