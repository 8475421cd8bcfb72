// As in libp2p, a private key is SEC 1, a public key is SubjectPublicKeyInfo, and a signature is DER, over SHA-256
// whatever the curve.
import { HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import * as asn1 from '@oslojs/asn1'
import { isAlgorithm, objectId, privateKeyInfo, readDer, sequence } from './der.ts'

export const EC_OID = '1.2.840.10045.2.1'

const CURVES = [
  { name: 'p256', size: 256, oid: '1.2.840.10045.3.1.7' },
  { name: 'p384', size: 384, oid: '1.3.132.0.34' },
  { name: 'p521', size: 521, oid: '1.3.132.0.35' },
] as const
type Curve = (typeof CURVES)[number]

/** Go and OpenSSL write either of a signature's two forms. */
const SIGNATURE = { format: 'der', prehash: false, lowS: false } as const

const load = async (curve: Curve) => (await import('@noble/curves/nist.js'))[curve.name]
const identifier = (curve: Curve) => sequence(objectId(EC_OID), objectId(curve.oid))
const bitString = (bytes: Uint8Array) => new asn1.ASN1BitString(bytes, 8 * bytes.length)
const tagged = (tag: number, value: asn1.ASN1Encodable) =>
  new asn1.ASN1Value(asn1.ASN1Class.ContextSpecific, asn1.ASN1Form.Constructed, tag, asn1.encodeASN1(value))

function curveNamed(name: asn1.ASN1Value): Curve {
  const isNamed = name.universalType() === asn1.ASN1UniversalType.ObjectIdentifier
  const curve = CURVES.find(({ oid }) => isNamed && name.objectIdentifier().is(oid))
  if (curve) return curve
  throw new HashloomError('ERR_INVALID', "the key's curve is not secp256k1, P-256, P-384 or P-521")
}

/** An ECDSA key in each of its forms. */
export interface EcdsaKey {
  readonly sec1: Uint8Array
  readonly pkcs8: Uint8Array
  readonly publicKey: Uint8Array
  sign(message: Uint8Array): Uint8Array
}

async function keyOf(curve: Curve, secret: Uint8Array): Promise<EcdsaKey> {
  const ecdsa = await load(curve)
  if (!ecdsa.utils.isValidSecretKey(secret)) throw new HashloomError('ERR_INVALID', 'the ECDSA key is damaged')
  const point = bitString(ecdsa.getPublicKey(secret, false))
  const sec1 = (...name: asn1.ASN1Encodable[]): Uint8Array =>
    asn1.encodeASN1(sequence(new asn1.ASN1Integer(1n), new asn1.ASN1OctetString(secret), ...name, tagged(1, point)))
  return {
    sec1: sec1(tagged(0, objectId(curve.oid))),
    pkcs8: privateKeyInfo(identifier(curve), sec1()),
    publicKey: asn1.encodeASN1(sequence(identifier(curve), point)),
    sign: (message) => ecdsa.sign(sha256(message), secret, SIGNATURE),
  }
}

export async function generateEcdsa(size = 256): Promise<EcdsaKey> {
  const curve = CURVES.find((each) => each.size === size)
  if (!curve) throw new HashloomError('ERR_INVALID', `an ECDSA key has 256, 384 or 521 bits, not ${size}`)
  return keyOf(curve, (await load(curve)).utils.randomSecretKey())
}

/** Reads SEC 1. Inside PKCS #8, the wrapper names the curve. */
export async function readEcdsa(sec1: Uint8Array, named?: asn1.ASN1Value): Promise<EcdsaKey> {
  return readDer(sec1, (key) => {
    const curve = curveNamed(named ?? asn1.parseASN1(key.sequence().at(2).contents())[0])
    return keyOf(curve, new Uint8Array(key.sequence().at(1).octetString().value))
  })
}

export function readEcdsaPublicKey(raw: Uint8Array): { curve: Curve; point: Uint8Array } {
  return readDer(raw, (info) => {
    const algorithm = info.sequence().at(0).sequence()
    if (!isAlgorithm(algorithm, EC_OID)) throw new HashloomError('ERR_INVALID', 'the public key is not an ECDSA key')
    return { curve: curveNamed(algorithm.at(1)), point: info.sequence().at(1).bitString().bytes }
  })
}

export async function verifyEcdsa(message: Uint8Array, signature: Uint8Array, raw: Uint8Array): Promise<boolean> {
  const { curve, point } = readEcdsaPublicKey(raw)
  const ecdsa = await load(curve)
  try {
    return ecdsa.verify(signature, sha256(message), point, SIGNATURE)
  } catch {
    return false
  }
}
