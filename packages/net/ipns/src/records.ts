import { decodeValue } from '@hashloom/cbor'
import { decodeName } from '@hashloom/filenames'
import { type ErrorCode, HashloomError, messageOf, type NameRecord } from '@hashloom/interface'
import { formatPeerId, type PrivateKey, parsePeerId, publicKeyFromProtobuf } from '@hashloom/keys'
import { checkText } from '@hashloom/text'
import { createIPNSRecord, marshalIPNSRecord, unmarshalIPNSRecord } from 'ipns'
import { ipnsValidator, validate } from 'ipns/validator'
import { equals } from 'multiformats/bytes'

/** The specification's limit. */
export const RECORD_LIMIT: number = 10 * 1024
const IDENTITY = 0x00
/** The type of a key, which is the second byte of its protobuf. */
const ECDSA = 3

/** A key's name in its one form, base 36. Throws ERR_INVALID. */
export function keyName(text: string): string {
  return formatPeerId(text, 'base36')
}

/** What the DHT and the fetch protocol know a name by. */
export function routingKey(name: string): Uint8Array {
  return Uint8Array.of(...new TextEncoder().encode('/ipns/'), ...parsePeerId(name).bytes)
}

export interface RecordFields {
  readonly value: string
  readonly sequence: bigint
  readonly lifetime: number
  readonly ttl: number
  readonly v1Compatible: boolean
}

export async function signRecord(key: PrivateKey, fields: RecordFields): Promise<NameRecord> {
  const { value, sequence, lifetime, ttl, v1Compatible } = fields
  checkText(value, 'the path of an IPNS record')
  // Readers trim a value, which would change a last name that ends in a space.
  const path = /\s$/.test(value) ? `${value}/` : value
  // The `ipns` package needs only `sign` of a key, since the public key is embedded below.
  const signer = { sign: (data: Uint8Array) => key.sign(data) } as Parameters<typeof createIPNSRecord>[0]
  const ttlNs = BigInt(Math.round(ttl * 1e3)) * 1000n
  const record = await createIPNSRecord(signer, path, sequence, lifetime, { ttlNs, v1Compatible })
  if (parsePeerId(key.id).code !== IDENTITY) record.pubKey = key.publicKey.toProtobuf()
  return decodeRecord(marshalIPNSRecord(record))
}

/** Checks the form alone. Throws ERR_CORRUPT or ERR_LIMIT. */
export function decodeRecord(bytes: Uint8Array): NameRecord {
  if (bytes.length > RECORD_LIMIT) {
    throw new HashloomError('ERR_LIMIT', `the IPNS record has ${bytes.length} bytes; the limit is ${RECORD_LIMIT}`)
  }
  try {
    const record = unmarshalIPNSRecord(bytes)
    const { sequence, validity, ttl = 0n } = record
    const value = record.value.includes('\ufffd') ? exactValue(record.data) : record.value
    const validUntil = new Date(validity.replace(/(\.\d{3})\d+/, '$1'))
    if (Number.isNaN(validUntil.getTime())) throw new Error('its validity is not a time')
    if (typeof sequence !== 'bigint' || typeof ttl !== 'bigint' || sequence < 0n || ttl < 0n) {
      throw new Error('its sequence or TTL is not a whole number')
    }
    const v1Compatible = 'signatureV1' in record
    return { value, sequence, validity, validUntil, ttl: Number(ttl) / 1e6, v1Compatible, bytes: new Uint8Array(bytes) }
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `the IPNS record is malformed: ${messageOf(cause)}`, { cause })
  }
}

/** Kubo can publish a path through a file name that is not UTF-8, of which the `ipns` package makes U+FFFD. */
function exactValue(signed: Uint8Array): string {
  return decodeName((decodeValue(signed) as { Value: Uint8Array }).Value).trim()
}

/** The `ipns` package cannot read an ECDSA key as Kubo embeds it, so for that type it is handed ours. */
async function checkSignature(name: string, bytes: Uint8Array): Promise<void> {
  const { pubKey } = unmarshalIPNSRecord(bytes)
  if (pubKey?.[1] !== ECDSA) return ipnsValidator(routingKey(name), bytes)
  const key = publicKeyFromProtobuf(pubKey)
  if (key.id !== formatPeerId(name)) throw new Error("the embedded public key is not the name's")
  await validate({ verify: key.verify } as Parameters<typeof validate>[0], bytes)
}

/** Rejects with ERR_EXPIRED if that is all that is wrong with it, and otherwise as `decodeRecord` does. */
export async function verifyRecord(name: string, bytes: Uint8Array): Promise<NameRecord> {
  const record = decodeRecord(bytes)
  try {
    await checkSignature(name, record.bytes)
  } catch (cause) {
    const code: ErrorCode = (cause as Error).name === 'RecordExpiredError' ? 'ERR_EXPIRED' : 'ERR_CORRUPT'
    throw new HashloomError(code, `the IPNS record is not valid for ${name}: ${messageOf(cause)}`, { cause })
  }
  return record
}

export function isCurrent(record: NameRecord | undefined): record is NameRecord {
  return record !== undefined && record.validUntil.getTime() > Date.now()
}

/** The higher sequence wins, then the later expiry, then the greater bytes, so that all peers pick the same. */
export function supersedes(record: NameRecord, other: NameRecord | undefined): boolean {
  if (other === undefined) return true
  if (record.sequence !== other.sequence) return record.sequence > other.sequence
  const later = record.validUntil.getTime() - other.validUntil.getTime()
  if (later !== 0 || equals(record.bytes, other.bytes)) return later > 0
  const at = record.bytes.findIndex((byte, index) => byte !== other.bytes[index])
  return at >= 0 && record.bytes[at]! > (other.bytes[at] ?? -1)
}

export function bestOf(...records: (NameRecord | undefined)[]): NameRecord | undefined {
  return records.reduce((best, record) => (record !== undefined && supersedes(record, best) ? record : best), undefined)
}
