import { HashloomError } from '@hashloom/interface'
import { checkText } from '@hashloom/text'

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

/**
 * For a passphrase that is to protect something new. Half a surrogate pair counts as U+FFFD, and that is also what Node
 * makes of each stray byte in a variable or a file, so different passphrases would give one key. Only new ones are
 * refused: what was encrypted under such a passphrase must still open.
 */
export function checkNewPassphrase(passphrase: string): void {
  checkPassphrase(passphrase)
  checkText(passphrase, 'the passphrase')
  if (!passphrase.includes('\ufffd')) return
  throw new HashloomError(
    'ERR_INVALID',
    'the passphrase has U+FFFD in place of bytes that were not UTF-8; give it in UTF-8',
  )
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
