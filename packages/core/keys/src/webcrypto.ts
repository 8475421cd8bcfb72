import { HashloomError } from '@hashloom/interface'

/** What OWASP advises for PBKDF2 with SHA-256. */
export const PBKDF2_ROUNDS = 600_000

export function subtle(): SubtleCrypto {
  if (globalThis.crypto?.subtle) return crypto.subtle
  throw new HashloomError('ERR_UNSUPPORTED', 'this needs WebCrypto: serve the page over HTTPS or from localhost')
}

export function checkPassphrase(passphrase: string): void {
  if (typeof passphrase !== 'string' || passphrase === '') {
    throw new HashloomError('ERR_INVALID', 'a passphrase is a text, and is not empty')
  }
}

export async function passphraseKey(
  passphrase: string,
  { salt, iterations, hash }: { readonly salt: Uint8Array; readonly iterations: number; readonly hash: string },
  algorithm: AesDerivedKeyParams,
): Promise<CryptoKey> {
  checkPassphrase(passphrase)
  // The count comes from a file, which must not be able to occupy a core for hours.
  if (!(iterations >= 1 && iterations <= 10_000_000)) {
    throw new HashloomError('ERR_LIMIT', `the key asks for ${iterations} rounds of PBKDF2; the limit is 10,000,000`)
  }
  const base = await subtle().importKey('raw', new TextEncoder().encode(passphrase), 'PBKDF2', false, ['deriveKey'])
  const derivation = { name: 'PBKDF2', salt: new Uint8Array(salt), iterations, hash }
  return subtle().deriveKey(derivation, base, algorithm, false, ['encrypt', 'decrypt'])
}
