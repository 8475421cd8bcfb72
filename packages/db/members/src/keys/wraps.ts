// The key of an epoch, encrypted to one X25519 key with HPKE (RFC 9180) in its base mode.
import { statement } from '@hashloom/identity/card'
import { HashloomError } from '@hashloom/interface'
import { inParallel } from '@hashloom/tasks'
import { gcm } from '@noble/ciphers/aes.js'
import { expand, extract } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { hexToBytes } from '@noble/hashes/utils.js'
import {
  AEAD_AES_256_GCM,
  type AEADFactory,
  CipherSuite,
  KDF_HKDF_SHA256,
  type KDFFactory,
  KEM_DHKEM_X25519_HKDF_SHA256,
} from 'hpke'
import { WRAP } from '../roster/controls.ts'
import { Epoch } from './epoch.ts'

/** A device, or a person's recovery key. */
export interface Recipient {
  readonly tag: string
  readonly exchangeKey: Uint8Array
}

/** Undefined unless the wrap holds the key that `epoch` commits to. */
export type Unwrap = (epoch: string, wrap: Uint8Array) => Promise<Epoch | undefined>

// The same algorithms as the package's own. Through WebCrypto each step waits for another thread, which for so few
// bytes takes far longer than the work, and a removal makes thousands of wraps.
const kdf: KDFFactory = () => ({
  ...KDF_HKDF_SHA256(),
  Extract: async (salt, material) => extract(sha256, material, salt),
  Expand: async (key, info, length) => expand(sha256, key, info, length),
})
const aead: AEADFactory = () => ({
  ...AEAD_AES_256_GCM(),
  Seal: async (key, nonce, associated, bytes) => gcm(key, nonce, associated).encrypt(bytes),
  Open: async (key, nonce, associated, bytes) => gcm(key, nonce, associated).decrypt(bytes),
})
const suite = new CipherSuite(KEM_DHKEM_X25519_HKDF_SHA256, kdf, aead)

const infoOf = (address: string, epoch: string, tag: string): Uint8Array => statement('wrap', address, epoch, tag)

/** The wraps, one after another. */
export async function wrapFor(address: string, epoch: Epoch, recipients: readonly Recipient[]): Promise<Uint8Array> {
  const wraps = new Uint8Array(recipients.length * WRAP.size)
  await checkPlatform()
  await inParallel([...recipients.entries()], async ([index, { tag, exchangeKey }]) => {
    const at = index * WRAP.size
    wraps.set(hexToBytes(tag), at)
    const sealed = await suite
      .DeserializePublicKey(exchangeKey)
      .then((key) => suite.Seal(key, epoch.key, { info: infoOf(address, epoch.id, tag) }))
      // A card with a key of low order must not stop everybody else from getting theirs. Its wrap stays blank.
      .catch(() => undefined)
    if (sealed === undefined) return
    wraps.set(sealed.encapsulatedSecret, at + WRAP.tag)
    wraps.set(sealed.ciphertext, at + WRAP.tag + WRAP.secret)
  })
  return wraps
}

/** Opens the wraps that are meant for `tag`. */
export async function unwrapper(address: string, tag: string, privateKey: Uint8Array): Promise<Unwrap> {
  await checkPlatform()
  const key = await suite.DeserializePrivateKey(privateKey, true)
  return async (id, wrap) => {
    const split = WRAP.tag + WRAP.secret
    const opened = await suite
      .Open(key, wrap.slice(WRAP.tag, split), wrap.slice(split, WRAP.size), { info: infoOf(address, id, tag) })
      .catch(() => undefined)
    const epoch = opened && new Epoch(address, opened)
    return epoch?.id === id ? epoch : undefined
  }
}

/** So that a failure further on is known to be the fault of one key or wrap. */
async function checkPlatform(): Promise<void> {
  await suite.GenerateKeyPair().catch((cause) => {
    const advice = 'use a current browser, and serve the page over HTTPS or from localhost'
    throw new HashloomError('ERR_UNSUPPORTED', `a private database needs WebCrypto with X25519: ${advice}`, { cause })
  })
}
