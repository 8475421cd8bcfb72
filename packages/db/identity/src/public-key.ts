import type { IdentityProvider, IdentityVerifier } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { signText, verifyText } from './text-signature.ts'

export const publicKeyVerifier: IdentityVerifier = {
  type: 'publickey',
  verifyIdentity: ({ id, publicKey, signatures }) => verifyText(publicKey + signatures.id, signatures.publicKey, id),
}

/** OrbitDB's default provider: the id is the public half of a secp256k1 root key, given as its 32 private bytes. */
export function publicKeyProvider(rootKey: Uint8Array): IdentityProvider {
  return {
    ...publicKeyVerifier,
    getId: async () => toHex((await loadSecp256k1()).publicKey(rootKey)),
    signIdentity: (data) => signText(data, rootKey),
  }
}
