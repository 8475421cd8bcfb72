import { type Cipher, HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import { decodeValue, itemEnd } from './cbor/decode.ts'
import { encodeValue } from './cbor/encode.ts'
import { BYTES } from './cbor/writer.ts'

/** A database wraps a user's value in `{ op, key, value }`, which does not count against the value's limit. */
export const PAYLOAD_DEPTH: number = LIMITS.valueDepth + 1

/** A payload as it is now, for `createEntry`: later changes to the object do not reach the entry. */
export function encodePayload(payload: unknown): Uint8Array {
  if (payload === null) throw new HashloomError('ERR_INVALID', 'the payload of an entry cannot be null')
  return encodeValue(payload, { name: 'payload', maxDepth: PAYLOAD_DEPTH })
}

function decodePayload(bytes: Uint8Array): unknown {
  return decodeValue(bytes, { name: 'the payload', maxDepth: PAYLOAD_DEPTH })
}

/** The payload of an unencrypted block that `decodeEntry` accepted earlier, without the cost of the other fields. */
export function readPayload(block: Uint8Array): unknown {
  // Seven fields and the key `payload` come before it.
  let start: number | undefined = 1
  for (let item = 0; item < 15 && start !== undefined; item++) start = itemEnd(block, start)
  const end = start === undefined ? undefined : itemEnd(block, start)
  if (block[0] !== 0xa9 || end === undefined) throw new HashloomError('ERR_CORRUPT', 'the block is not an entry')
  return decodePayload(block.subarray(start, end))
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
  return decodePayload(await decrypt(payload, cipher, 'the payload'))
}

/** The plain block inside a stored one. With no cipher the two are the same. `name` is what errors call it. */
export async function openBlock(bytes: Uint8Array, cipher?: Cipher, name = 'the entry'): Promise<Uint8Array> {
  const sealed = ((bytes[0] ?? 0) & 0xe0) === BYTES
  if (sealed !== (cipher !== undefined)) {
    const reason = sealed ? 'is encrypted, and no replication cipher' : 'is not encrypted, but a replication cipher'
    throw new HashloomError('ERR_DECRYPT', `${name} ${reason} was given`)
  }
  return cipher ? decrypt(decodeValue(bytes, { name }) as Uint8Array, cipher, name) : bytes
}
