import { type Cipher, HashloomError } from '@hashloom/interface'
import { encodeText } from '@hashloom/text'
import { hmac } from '@noble/hashes/hmac.js'
import { sha256 } from '@noble/hashes/sha2.js'
import QuickLRU from 'quick-lru'

const SALT = 16
const NONCE = 12
const TAG = 16
const ROUNDS = 32_767
/** Keys by salt. Each writer takes a new salt at each start. */
const CACHED_KEYS = 4096
/** Far below the 2^32 messages that one key may encrypt with random nonces. */
const MESSAGES_PER_KEY = 2 ** 28

/**
 * AES-128-GCM under a key from PBKDF2, laid out as `@orbitdb/simple-encryption` has it, so each reads the other. Unlike
 * that package it never uses a nonce twice. A password with half a surrogate pair is refused, since it would stand for
 * many; what was encrypted under one opens with its `toWellFormed()`.
 */
export function passwordCipher(password: string | Uint8Array): Required<Cipher> {
  if (!(typeof password === 'string' || password instanceof Uint8Array) || password.length === 0) {
    throw new HashloomError('ERR_INVALID', 'a password is a text or bytes, and is not empty')
  }
  if (globalThis.crypto?.subtle === undefined) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      'encryption needs WebCrypto: serve the page over HTTPS or from localhost',
    )
  }
  const { subtle } = crypto
  const secret = typeof password === 'string' ? encodeText(password, 'the password') : new Uint8Array(password)
  const keys = new QuickLRU<string, Promise<CryptoKey>>({ maxSize: CACHED_KEYS })
  let ownSalt = crypto.getRandomValues(new Uint8Array(SALT))
  let messages = 0

  async function derive(salt: Uint8Array<ArrayBuffer>, bits: number): Promise<ArrayBuffer> {
    const base = await subtle.importKey('raw', secret, 'PBKDF2', false, ['deriveBits'])
    return subtle.deriveBits({ name: 'PBKDF2', hash: 'SHA-256', salt, iterations: ROUNDS }, base, bits)
  }

  function keyFor(salt: Uint8Array<ArrayBuffer>): Promise<CryptoKey> {
    const name = String.fromCharCode(...salt)
    let key = keys.get(name)
    if (!key) {
      key = derive(salt, 128).then((raw) => subtle.importKey('raw', raw, 'AES-GCM', false, ['encrypt', 'decrypt']))
      keys.set(name, key)
    }
    return key
  }

  return {
    async encrypt(bytes) {
      if (++messages % MESSAGES_PER_KEY === 0) ownSalt = crypto.getRandomValues(new Uint8Array(SALT))
      const plain = new Uint8Array(bytes)
      const out = new Uint8Array(SALT + NONCE + plain.length + TAG)
      out.set(ownSalt)
      const iv = crypto.getRandomValues(out.subarray(SALT, SALT + NONCE))
      out.set(new Uint8Array(await subtle.encrypt({ name: 'AES-GCM', iv }, await keyFor(ownSalt), plain)), SALT + NONCE)
      return out
    },
    async decrypt(bytes) {
      if (bytes.length < SALT + NONCE + TAG) throw new HashloomError('ERR_DECRYPT', 'the data is too short')
      const copy = new Uint8Array(bytes)
      const key = await keyFor(copy.slice(0, SALT))
      try {
        const iv = copy.subarray(SALT, SALT + NONCE)
        return new Uint8Array(await subtle.decrypt({ name: 'AES-GCM', iv }, key, copy.subarray(SALT + NONCE)))
      } catch (cause) {
        throw new HashloomError('ERR_DECRYPT', 'the password is wrong, or the data was changed', { cause })
      }
    },
    async keyedHash(context) {
      // Longer than any salt of a message, so this key is never an encryption key.
      const salt = encodeText(`hashloom keyed hash\0${context}`, 'the context of a keyed hash')
      const keyed = hmac.create(sha256, new Uint8Array(await derive(salt, 256)))
      return (bytes) => keyed.clone().update(bytes).digest()
    },
  }
}
