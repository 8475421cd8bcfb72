import { HashloomError } from '@hashloom/interface'
import { fromHex, toHex } from '../hex.ts'
import { checkNewPassphrase, PBKDF2_ROUNDS, passphraseKey, subtle } from '../webcrypto.ts'

/** A secret under AES-256-GCM, with the key from PBKDF2-HMAC-SHA-256. Bytes are in hex. */
export interface EncryptedSecret {
  /** How many rounds of PBKDF2 make the key. */
  readonly rounds: number
  /** PBKDF2's salt. Secrets that share it share the key. */
  readonly salt: string
  /** GCM's nonce, new for each secret. */
  readonly nonce: string
  /** The ciphertext, and then GCM's tag. */
  readonly data: string
}

/** Encrypts and decrypts small secrets under one passphrase. */
export interface SecretBox {
  /** With `like`, under the same derived key, which saves deriving another. */
  encrypt(secret: Uint8Array, like?: EncryptedSecret): Promise<EncryptedSecret>
  /** Rejects with ERR_DECRYPT. */
  decrypt(encrypted: EncryptedSecret): Promise<Uint8Array>
}

function bytesOf(hex: unknown): Uint8Array<ArrayBuffer> {
  const bytes = typeof hex === 'string' ? fromHex(hex) : undefined
  if (!bytes) throw new HashloomError('ERR_CORRUPT', 'an encrypted key is damaged')
  return bytes as Uint8Array<ArrayBuffer>
}

/** Deriving a key from the passphrase is slow on purpose, so keep the box: it derives each only once. */
export function secretBox(passphrase: string): SecretBox {
  const keys = new Map<string, Promise<CryptoKey>>()
  const random = (length: number): string => toHex(crypto.getRandomValues(new Uint8Array(length)))

  function keyFor(salt: string, iterations: number): Promise<CryptoKey> {
    const name = `${iterations} ${salt}`
    const derivation = { salt: bytesOf(salt), iterations, hash: 'SHA-256' }
    if (!keys.has(name)) keys.set(name, passphraseKey(passphrase, derivation, { name: 'AES-GCM', length: 256 }))
    return keys.get(name)!
  }

  return {
    async encrypt(secret, like) {
      if (like === undefined) checkNewPassphrase(passphrase)
      const { salt, rounds } = like ?? { salt: random(16), rounds: PBKDF2_ROUNDS }
      const nonce = random(12)
      const key = await keyFor(salt, rounds)
      const data = await subtle().encrypt({ name: 'AES-GCM', iv: bytesOf(nonce) }, key, new Uint8Array(secret))
      return { rounds, salt, nonce, data: toHex(new Uint8Array(data)) }
    },
    async decrypt({ rounds, salt, nonce, data }) {
      const [key, iv, bytes] = [await keyFor(salt, rounds), bytesOf(nonce), bytesOf(data)]
      try {
        return new Uint8Array(await subtle().decrypt({ name: 'AES-GCM', iv }, key, bytes))
      } catch (cause) {
        throw new HashloomError('ERR_DECRYPT', 'the passphrase is wrong', { cause })
      }
    },
  }
}
