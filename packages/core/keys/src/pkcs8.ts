import { HashloomError } from '@hashloom/interface'
import * as asn1 from '@oslojs/asn1'
import { isAlgorithm, objectId, privateKeyInfo, readDer, sequence } from './der.ts'
import { EC_OID, readEcdsa } from './ecdsa.ts'
import { type PrivateKey, privateKeyFromRaw } from './private-key.ts'
import { RSA_OID, rsaToPkcs8 } from './rsa.ts'
import { loadSecp256k1 } from './secp256k1/load.ts'
import { checkNewPassphrase, PBKDF2_ROUNDS, passphraseKey, subtle } from './webcrypto.ts'

const ED25519 = '1.3.101.112'
const SECP256K1 = '1.3.132.0.10'
const PBES2 = '1.2.840.113549.1.5.13'
const PBKDF2 = '1.2.840.113549.1.5.12'
const HMAC_SHA256 = '1.2.840.113549.2.9'
const AES256_CBC = '2.16.840.1.101.3.4.1.42'
const HASHES = {
  '1.2.840.113549.2.7': 'SHA-1',
  [HMAC_SHA256]: 'SHA-256',
  '1.2.840.113549.2.10': 'SHA-384',
  '1.2.840.113549.2.11': 'SHA-512',
}
const AES_SIZES = { '2.16.840.1.101.3.4.1.2': 128, '2.16.840.1.101.3.4.1.22': 192, [AES256_CBC]: 256 }

const octets = (bytes: Uint8Array): asn1.ASN1Encodable => new asn1.ASN1OctetString(bytes)

export async function toPkcs8(key: PrivateKey): Promise<Uint8Array> {
  const raw = key.toRaw()
  if (key.type === 'rsa') return rsaToPkcs8(raw)
  if (key.publicKey.curve) return (await readEcdsa(raw)).pkcs8
  if (key.type === 'ed25519') return privateKeyInfo(sequence(objectId(ED25519)), asn1.encodeASN1(octets(raw)))
  const point = (await loadSecp256k1()).publicKey(raw, false)
  const bits = asn1.encodeASN1(new asn1.ASN1BitString(point, 8 * point.length))
  const publicKey = new asn1.ASN1Value(asn1.ASN1Class.ContextSpecific, asn1.ASN1Form.Constructed, 1, bits)
  const sec1 = sequence(new asn1.ASN1Integer(1n), octets(raw), publicKey)
  return privateKeyInfo(sequence(objectId(EC_OID), objectId(SECP256K1)), asn1.encodeASN1(sec1))
}

export async function fromPkcs8(bytes: Uint8Array): Promise<PrivateKey> {
  return readDer(bytes, (info) => {
    const algorithm = info.sequence().at(1).sequence()
    const key = info.sequence().at(2).octetString().value
    if (isAlgorithm(algorithm, RSA_OID)) return privateKeyFromRaw('rsa', key)
    if (isAlgorithm(algorithm, EC_OID)) return fromSec1(key, algorithm.at(1))
    if (!isAlgorithm(algorithm, ED25519)) throw unknownType()
    return readDer(key, (seed) => privateKeyFromRaw('ed25519', seed.octetString().value))
  })
}

/** An `EC PRIVATE KEY`. Inside PKCS #8, the wrapper names the curve. */
export async function fromSec1(bytes: Uint8Array, named?: asn1.ASN1Value): Promise<PrivateKey> {
  return readDer(bytes, (key) => {
    const curve = named ?? asn1.parseASN1(key.sequence().at(2).contents())[0]
    const isNamed = curve.universalType() === asn1.ASN1UniversalType.ObjectIdentifier
    if (isNamed && curve.objectIdentifier().is(SECP256K1)) {
      return privateKeyFromRaw('secp256k1', key.sequence().at(1).octetString().value)
    }
    return readEcdsa(bytes, curve).then(({ sec1 }) => privateKeyFromRaw('ecdsa', sec1))
  })
}

/** PBES2 with PBKDF2 and AES-256-CBC, which is what OpenSSL writes. */
export async function encryptPkcs8(pkcs8: Uint8Array, passphrase: string): Promise<Uint8Array> {
  checkNewPassphrase(passphrase)
  const salt = crypto.getRandomValues(new Uint8Array(16))
  const iv = crypto.getRandomValues(new Uint8Array(16))
  const derivation = { salt, iterations: PBKDF2_ROUNDS, hash: 'SHA-256' }
  const key = await passphraseKey(passphrase, derivation, { name: 'AES-CBC', length: 256 })
  const encrypted = new Uint8Array(await subtle().encrypt({ name: 'AES-CBC', iv }, key, new Uint8Array(pkcs8)))
  const hash = sequence(objectId(HMAC_SHA256), new asn1.ASN1Null())
  const rounds = sequence(octets(salt), new asn1.ASN1Integer(BigInt(PBKDF2_ROUNDS)), hash)
  const scheme = sequence(sequence(objectId(PBKDF2), rounds), sequence(objectId(AES256_CBC), octets(iv)))
  return asn1.encodeASN1(sequence(sequence(objectId(PBES2), scheme), octets(encrypted)))
}

export async function decryptPkcs8(bytes: Uint8Array, passphrase: string | undefined): Promise<Uint8Array> {
  if (passphrase === undefined) throw new HashloomError('ERR_DECRYPT', 'the key is encrypted: give its passphrase')
  const { derivation, length, iv } = readDer(bytes, (info) => readScheme(info.sequence().at(0)))
  const encrypted = new Uint8Array(readDer(bytes, (info) => info.sequence().at(1).octetString().value))
  const key = await passphraseKey(passphrase, derivation, { name: 'AES-CBC', length })
  try {
    const plain = new Uint8Array(await subtle().decrypt({ name: 'AES-CBC', iv }, key, encrypted))
    // CBC has no tag, and one wrong passphrase in 256 leaves valid padding.
    readDer(plain, (info) => info.sequence().at(0).integer())
    return plain
  } catch (cause) {
    throw new HashloomError('ERR_DECRYPT', 'the passphrase of the key is wrong', { cause })
  }
}

function readScheme(identifier: asn1.ASN1Value) {
  const scheme = parametersOf(identifier, PBES2)
  const rounds = parametersOf(scheme.at(0), PBKDF2)
  // After the salt and the count may come the length of the key, and then the hash.
  const last = rounds.elements.at(-1)!
  const hash = last.universalType() === asn1.ASN1UniversalType.Sequence ? lookUp(HASHES, last) : 'SHA-1'
  return {
    derivation: { salt: rounds.at(0).octetString().value, iterations: Number(rounds.at(1).integer().value), hash },
    length: lookUp(AES_SIZES, scheme.at(1)),
    iv: new Uint8Array(scheme.at(1).sequence().at(1).octetString().value),
  }
}

function parametersOf(identifier: asn1.ASN1Value, algorithm: string): asn1.ASN1Sequence {
  if (!isAlgorithm(identifier.sequence(), algorithm)) throw unknownScheme()
  return identifier.sequence().at(1).sequence()
}

function lookUp<Value>(table: Record<string, Value>, identifier: asn1.ASN1Value): Value {
  for (const [algorithm, value] of Object.entries(table))
    if (isAlgorithm(identifier.sequence(), algorithm)) return value
  throw unknownScheme()
}

function unknownType(): HashloomError {
  return new HashloomError('ERR_INVALID', 'the key is not RSA, Ed25519, secp256k1 or ECDSA')
}

export function unknownScheme(): HashloomError {
  return new HashloomError(
    'ERR_INVALID',
    'the key is not encrypted with PBKDF2 and AES-CBC; convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc',
  )
}
