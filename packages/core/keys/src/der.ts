// The structures that key files share, over `@oslojs/asn1`.
import { HashloomError } from '@hashloom/interface'
import * as asn1 from '@oslojs/asn1'

/** Three times the largest RSA key. The parser takes quadratic time, and public keys come from strangers. */
const LARGEST = 16 * 1024

export function sequence(...items: asn1.ASN1Encodable[]): asn1.ASN1Encodable {
  return new asn1.ASN1EncodableSequence(items)
}

export function objectId(dotted: string): asn1.ASN1Encodable {
  return new asn1.ASN1ObjectIdentifier(asn1.encodeObjectIdentifier(dotted))
}

/** Whether an `AlgorithmIdentifier` names this algorithm. */
export function isAlgorithm(identifier: asn1.ASN1Sequence, dotted: string): boolean {
  return identifier.at(0).objectIdentifier().is(dotted)
}

/** A PKCS #8 `PrivateKeyInfo`. */
export function privateKeyInfo(algorithm: asn1.ASN1Encodable, key: Uint8Array): Uint8Array {
  return asn1.encodeASN1(sequence(new asn1.ASN1Integer(0n), algorithm, new asn1.ASN1OctetString(key)))
}

/** What `read` finds in the value that `bytes` start with. If that has another shape, this throws ERR_INVALID. */
export function readDer<Found>(bytes: Uint8Array, read: (value: asn1.ASN1Value) => Found): Found {
  try {
    return read(asn1.parseASN1(bytes.subarray(0, LARGEST))[0])
  } catch (cause) {
    if (cause instanceof HashloomError) throw cause
    const message = 'the key is damaged or cut short: its DER structure is not as expected'
    throw new HashloomError('ERR_INVALID', message, { cause })
  }
}
