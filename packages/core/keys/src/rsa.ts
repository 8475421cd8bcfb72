import { HashloomError } from '@hashloom/interface'
import { BIT_STRING, DerReader, der, derInteger, derOid, INTEGER, NULL, OCTET_STRING, SEQUENCE } from './der.ts'
import { subtle } from './webcrypto.ts'

// As in libp2p, a private key is PKCS #1, a public key is SubjectPublicKeyInfo, and a signature is PKCS #1 v1.5.

export const RSA_OID = '2a864886f70d010101'
const ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }

function identifier(): Uint8Array {
  return der(SEQUENCE, derOid(RSA_OID), der(NULL))
}

function checkSize(bits: number): void {
  if (!Number.isInteger(bits) || bits < 2048 || bits > 8192) {
    throw new HashloomError('ERR_INVALID', `an RSA key has from 2048 to 8192 bits, not ${bits}`)
  }
}

function checkModulus(modulus: Uint8Array): void {
  const digits = modulus[0] === 0 ? modulus.subarray(1) : modulus
  checkSize(digits.length * 8 - (Math.clz32(digits[0] ?? 0) - 24))
}

export function rsaToPkcs8(raw: Uint8Array): Uint8Array {
  return der(SEQUENCE, derInteger(0), identifier(), der(OCTET_STRING, raw))
}

export async function generateRsa(size = 2048): Promise<Uint8Array> {
  checkSize(size)
  const parameters = { ...ALGORITHM, modulusLength: size, publicExponent: Uint8Array.of(1, 0, 1) }
  const { privateKey } = await subtle().generateKey(parameters, true, ['sign'])
  const pkcs8 = new DerReader(new Uint8Array(await subtle().exportKey('pkcs8', privateKey))).enter()
  pkcs8.integer()
  pkcs8.enter()
  return pkcs8.read(OCTET_STRING)
}

export function rsaPublicKey(raw: Uint8Array): Uint8Array {
  const key = new DerReader(raw).enter()
  key.integer()
  const numbers = der(SEQUENCE, der(INTEGER, key.read(INTEGER)), der(INTEGER, key.read(INTEGER)))
  return der(SEQUENCE, identifier(), der(BIT_STRING, Uint8Array.of(0), numbers))
}

export function checkRsaPublicKey(raw: Uint8Array): void {
  const info = new DerReader(raw).enter()
  if (info.enter().oid() !== RSA_OID) throw new HashloomError('ERR_INVALID', 'the public key is not an RSA key')
  checkModulus(new DerReader(info.read(BIT_STRING).subarray(1)).enter().read(INTEGER))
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
