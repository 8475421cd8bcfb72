import { decodeValue, encodeValue } from '@hashloom/cbor'
import { type Cipher, HashloomError, LIMITS, messageOf } from '@hashloom/interface'

/** The first byte of an entry: a map of nine fields. */
export const ENTRY_HEAD = 0xa9

/** The top three bits of the first byte of an encrypted entry: a byte string. */
const BYTES = 0x40

/** A database wraps a user's value in `{ op, key, value }`, which does not count against the value's limit. */
export const PAYLOAD_DEPTH: number = LIMITS.valueDepth + 1

/**
 * A payload as it is now, for `createEntry`: later changes to the object do not reach the entry. OrbitDB verifies an
 * entry by encoding it again with `@ipld/dag-cbor`, so a value for which that fails is ERR_INVALID.
 */
export function encodePayload(payload: unknown): Uint8Array {
  if (payload === null) throw new HashloomError('ERR_INVALID', 'the payload of an entry cannot be null')
  return encodeValue(payload, { name: 'payload', maxDepth: PAYLOAD_DEPTH, portable: true })
}

async function decrypt(bytes: Uint8Array, cipher: Cipher, what: string): Promise<Uint8Array> {
  try {
    return await cipher.decrypt(bytes)
  } catch (cause) {
    throw new HashloomError('ERR_DECRYPT', `${what} could not be decrypted: ${messageOf(cause)}`, { cause })
  }
}

/** The payload that a writer encrypted with `cipher`. Rejects with ERR_DECRYPT if the key is wrong. */
export async function decryptPayload(payload: unknown, cipher: Cipher): Promise<unknown> {
  if (!(payload instanceof Uint8Array)) {
    throw new HashloomError('ERR_DECRYPT', 'the payload is not encrypted, but a cipher was given for it')
  }
  return decodeValue(await decrypt(payload, cipher, 'the payload'), { name: 'the payload', maxDepth: PAYLOAD_DEPTH })
}

/** The plain block inside a stored one. With no cipher the two are the same. `name` is what errors call it. */
export async function openBlock(bytes: Uint8Array, cipher?: Cipher, name = 'the entry'): Promise<Uint8Array> {
  const encrypted = ((bytes[0] ?? 0) & 0xe0) === BYTES
  if (encrypted !== (cipher !== undefined)) {
    const reason = encrypted ? 'is encrypted, and no replication cipher' : 'is not encrypted, but a replication cipher'
    throw new HashloomError('ERR_DECRYPT', `${name} ${reason} was given`)
  }
  return cipher ? decrypt(decodeValue(bytes, { name }) as Uint8Array, cipher, name) : bytes
}
