import { HashloomError } from '@hashloom/interface'
import { ASN1BitString, ASN1Null, encodeASN1 } from '@oslojs/asn1'
import { isAlgorithm, objectId, privateKeyInfo, readDer, sequence } from './der.ts'
import { subtle } from './webcrypto.ts'

// As in libp2p, a private key is PKCS #1, a public key is SubjectPublicKeyInfo, and a signature is PKCS #1 v1.5.

export const RSA_OID = '1.2.840.113549.1.1.1'
const ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }

const identifier = () => sequence(objectId(RSA_OID), new ASN1Null())

function checkSize(bits: number): void {
  if (!Number.isInteger(bits) || bits < 2048 || bits > 8192) {
    throw new HashloomError('ERR_INVALID', `an RSA key has from 2048 to 8192 bits, not ${bits}`)
  }
}

export function rsaToPkcs8(raw: Uint8Array): Uint8Array {
  return privateKeyInfo(identifier(), raw)
}

export async function generateRsa(size = 2048): Promise<Uint8Array> {
  checkSize(size)
  const parameters = { ...ALGORITHM, modulusLength: size, publicExponent: Uint8Array.of(1, 0, 1) }
  const { privateKey } = await subtle().generateKey(parameters, true, ['sign'])
  const pkcs8 = new Uint8Array(await subtle().exportKey('pkcs8', privateKey))
  return readDer(pkcs8, (info) => info.sequence().at(2).octetString().value)
}

export function rsaPublicKey(raw: Uint8Array): Uint8Array {
  const modulusAndExponent = readDer(raw, (key) => encodeASN1(sequence(key.sequence().at(1), key.sequence().at(2))))
  return encodeASN1(sequence(identifier(), new ASN1BitString(modulusAndExponent, 8 * modulusAndExponent.length)))
}

export function checkRsaPublicKey(raw: Uint8Array): void {
  const numbers = readDer(raw, (info) => {
    if (isAlgorithm(info.sequence().at(0).sequence(), RSA_OID)) return info.sequence().at(1).bitString().bytes
    throw new HashloomError('ERR_INVALID', 'the public key is not an RSA key')
  })
  checkSize(readDer(numbers, (key) => key.sequence().at(0).integer().value).toString(2).length)
}

export async function signRsa(message: Uint8Array, raw: Uint8Array): Promise<Uint8Array> {
  const api = subtle()
  try {
    const key = await api.importKey('pkcs8', new Uint8Array(rsaToPkcs8(raw)), ALGORITHM, false, ['sign'])
    return new Uint8Array(await api.sign(ALGORITHM, key, new Uint8Array(message)))
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', 'the RSA key is damaged', { cause })
  }
}

export async function verifyRsa(message: Uint8Array, signature: Uint8Array, raw: Uint8Array): Promise<boolean> {
  const api = subtle()
  try {
    const key = await api.importKey('spki', new Uint8Array(raw), ALGORITHM, false, ['verify'])
    return await api.verify(ALGORITHM, key, new Uint8Array(signature), new Uint8Array(message))
  } catch {
    return false
  }
}
