import { HashloomError } from '@hashloom/interface'
import { BIT_STRING, DerReader, der, derInteger, derOid, INTEGER, NULL, OCTET_STRING, OID, SEQUENCE } from './der.ts'
import { type PrivateKey, privateKeyFromRaw } from './private-key.ts'
import { RSA_OID, rsaToPkcs8 } from './rsa.ts'
import { loadSecp256k1 } from './secp256k1/load.ts'
import { PBKDF2_ROUNDS, passphraseKey, subtle } from './webcrypto.ts'

const ED25519 = '2b6570'
const EC = '2a8648ce3d0201'
const SECP256K1 = '2b8104000a'
const PBES2 = '2a864886f70d01050d'
const PBKDF2 = '2a864886f70d01050c'
const HMAC_SHA256 = '2a864886f70d0209'
const AES256_CBC = '60864801650304012a'
const HASHES: Readonly<Record<string, string>> = {
  '2a864886f70d0207': 'SHA-1',
  [HMAC_SHA256]: 'SHA-256',
  '2a864886f70d020a': 'SHA-384',
  '2a864886f70d020b': 'SHA-512',
}
const AES_SIZES: Readonly<Record<string, number>> = {
  '608648016503040102': 128,
  '608648016503040116': 192,
  [AES256_CBC]: 256,
}

export async function toPkcs8(key: PrivateKey): Promise<Uint8Array> {
  const raw = key.toRaw()
  const wrap = (algorithm: Uint8Array[], content: Uint8Array): Uint8Array =>
    der(SEQUENCE, derInteger(0), der(SEQUENCE, ...algorithm), der(OCTET_STRING, content))
  if (key.type === 'rsa') return rsaToPkcs8(raw)
  if (key.type === 'ed25519') return wrap([derOid(ED25519)], der(OCTET_STRING, raw))
  const point = der(BIT_STRING, Uint8Array.of(0), (await loadSecp256k1()).publicKey(raw, false))
  return wrap([derOid(EC), derOid(SECP256K1)], der(SEQUENCE, derInteger(1), der(OCTET_STRING, raw), der(0xa1, point)))
}

export async function fromPkcs8(bytes: Uint8Array): Promise<PrivateKey> {
  const info = new DerReader(bytes).enter()
  info.integer()
  const algorithm = info.enter()
  const content = info.read(OCTET_STRING)
  const oid = algorithm.oid()
  if (oid === RSA_OID) return privateKeyFromRaw('rsa', content)
  if (oid === ED25519) return privateKeyFromRaw('ed25519', new DerReader(content).read(OCTET_STRING))
  return fromSec1(content, oid === EC && algorithm.tag === OID ? algorithm.oid() : 'another algorithm')
}

/** An `EC PRIVATE KEY`. Inside PKCS #8, the wrapper names the curve. */
export async function fromSec1(bytes: Uint8Array, curve?: string): Promise<PrivateKey> {
  if (curve === undefined || curve === SECP256K1) {
    const key = new DerReader(bytes).enter()
    key.integer()
    const raw = key.read(OCTET_STRING)
    if ((curve ?? key.enter(0xa0).oid()) === SECP256K1) return privateKeyFromRaw('secp256k1', raw)
  }
  throw new HashloomError('ERR_INVALID', 'the key is not RSA, Ed25519 or secp256k1')
}

/** PBES2 with PBKDF2 and AES-256-CBC, which is what OpenSSL writes. */
export async function encryptPkcs8(pkcs8: Uint8Array, passphrase: string): Promise<Uint8Array> {
  const salt = crypto.getRandomValues(new Uint8Array(16))
  const iv = crypto.getRandomValues(new Uint8Array(16))
  const derivation = { salt, iterations: PBKDF2_ROUNDS, hash: 'SHA-256' }
  const key = await passphraseKey(passphrase, derivation, { name: 'AES-CBC', length: 256 })
  const sealed = new Uint8Array(await subtle().encrypt({ name: 'AES-CBC', iv }, key, new Uint8Array(pkcs8)))
  const named = (oid: string, parameters: Uint8Array): Uint8Array => der(SEQUENCE, derOid(oid), parameters)
  const rounds = der(SEQUENCE, der(OCTET_STRING, salt), derInteger(PBKDF2_ROUNDS), named(HMAC_SHA256, der(NULL)))
  const scheme = der(SEQUENCE, named(PBKDF2, rounds), named(AES256_CBC, der(OCTET_STRING, iv)))
  return der(SEQUENCE, named(PBES2, scheme), der(OCTET_STRING, sealed))
}

export async function decryptPkcs8(bytes: Uint8Array, passphrase: string | undefined): Promise<Uint8Array> {
  if (passphrase === undefined) throw new HashloomError('ERR_DECRYPT', 'the key is encrypted: give its passphrase')
  const info = new DerReader(bytes).enter()
  const algorithm = info.enter()
  if (algorithm.oid() !== PBES2) throw unknownScheme()
  const scheme = algorithm.enter()
  const [derivation, cipher] = [scheme.enter(), scheme.enter()]
  if (derivation.oid() !== PBKDF2) throw unknownScheme()
  const rounds = derivation.enter()
  const salt = rounds.read(OCTET_STRING)
  const iterations = rounds.integer()
  if (rounds.tag === INTEGER) rounds.integer()
  const hash = rounds.tag === undefined ? 'SHA-1' : HASHES[rounds.enter().oid()]
  const length = AES_SIZES[cipher.oid()]
  if (!hash || !length) throw unknownScheme()
  const iv = new Uint8Array(cipher.read(OCTET_STRING))
  const sealed = new Uint8Array(info.read(OCTET_STRING))
  const key = await passphraseKey(passphrase, { salt, iterations, hash }, { name: 'AES-CBC', length })
  try {
    const plain = new Uint8Array(await subtle().decrypt({ name: 'AES-CBC', iv }, key, sealed))
    // CBC has no tag, and one wrong passphrase in 256 leaves valid padding.
    new DerReader(plain).enter().integer()
    return plain
  } catch (cause) {
    throw new HashloomError('ERR_DECRYPT', 'the passphrase of the key is wrong', { cause })
  }
}

export function unknownScheme(): HashloomError {
  return new HashloomError(
    'ERR_INVALID',
    'the key is not encrypted with PBKDF2 and AES-CBC; convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc',
  )
}
