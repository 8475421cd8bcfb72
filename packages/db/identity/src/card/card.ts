import { decodeValue } from '@hashloom/cbor'
import { HashloomError, messageOf } from '@hashloom/interface'
import { decodeIdentity } from '../block.ts'
import { verifyIdentity } from '../resolver.ts'
import { statement, verifierOf, verifyDevice, verifyRoot } from './signatures.ts'
import { formatText, parseText } from './text.ts'

/** All that others need to admit one device of a person. It holds no secret. */
export interface Card {
  /** The card as entries and messages hold it. */
  readonly bytes: Uint8Array
  /** The id of the person, which all their devices share. */
  readonly id: string
  /** The device's signing key, in hex. */
  readonly publicKey: string
  /** The hash of the device's identity block. */
  readonly identity: string
  /** The device's public X25519 key. */
  readonly exchangeKey: Uint8Array
  /** The public X25519 key that the person's root key derives and has signed. A `did:key` has none. */
  readonly recoveryKey: Uint8Array | undefined
  /** Whether the root key has signed that it is on this device. */
  readonly holdsRoot: boolean
  /** What the person calls themselves. Nobody vouches for it. */
  readonly name: string | undefined
}

/** A person's public recovery key, and the root key's signature of it. */
export type Recovery = readonly [key: Uint8Array, signature: Uint8Array]

/** What the device signs. On the card, its signature follows. */
export type CardFields = readonly [
  identity: Uint8Array,
  exchangeKey: Uint8Array,
  recovery: Recovery | null,
  holdsRoot: Uint8Array | null,
  name: string | null,
]

const MAX_SIZE = 2048
const MAX_NAME = 100

export const cardStatement = (fields: CardFields): Uint8Array => statement('card', ...fields)
export const recoveryStatement = (key: Uint8Array): Uint8Array => statement('recovery key', key)
export const rootStatement = (publicKey: string): Uint8Array => statement('holds the root key', publicKey)

/** Names are shown in terminals and pages, so nothing in one may move the cursor or turn the text around. */
export function checkName(name: unknown): void {
  const fits = typeof name === 'string' && name !== '' && name.length <= MAX_NAME
  if (fits && !/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/u.test(name)) return
  throw new HashloomError('ERR_INVALID', `a name is text of 1 to ${MAX_NAME} characters, with no control character`)
}

/** The text of a card, which `readCard` takes. */
export function formatCard(bytes: Uint8Array): string {
  return formatText('card', bytes)
}

/** Reads the bytes or the text of a card, and checks every signature. Rejects with ERR_INVALID or ERR_TRUNCATED. */
export async function readCard(card: Uint8Array | string): Promise<Card> {
  const bytes = card instanceof Uint8Array ? card : parseText('card', card)
  try {
    return await checked(bytes)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `the card is not valid: ${messageOf(cause)}`, { cause })
  }
}

const isKey = (value: unknown): value is Uint8Array => value instanceof Uint8Array && value.length === 32

async function checked(bytes: unknown): Promise<Card> {
  if (!(bytes instanceof Uint8Array) || bytes.length > MAX_SIZE) throw new Error('it is not a short run of bytes')
  const value = decodeValue(bytes, { name: 'it' })
  if (!Array.isArray(value) || value.length !== 6) throw new Error('it does not have the fields of a card')
  const fields = value.slice(0, 5) as unknown as CardFields
  const [block, exchangeKey, recovery, root, name] = fields
  const recoverable = recovery === null || (Array.isArray(recovery) && recovery.length === 2 && isKey(recovery[0]))
  if (!(block instanceof Uint8Array) || !isKey(exchangeKey) || !recoverable) throw new Error('a field is malformed')
  if (name !== null) checkName(name)

  const identity = await decodeIdentity(block)
  const { id, publicKey } = identity
  const verifier = verifierOf(id)
  if (identity.type !== verifier.type) throw new Error('its identity is neither a public key nor a did:key')
  await verifyIdentity(identity, [verifier])
  const signed =
    (await verifyDevice(publicKey, cardStatement(fields), value[5])) &&
    (recovery === null || (await verifyRoot(id, recoveryStatement(recovery[0]), recovery[1]))) &&
    (root === null || (await verifyRoot(id, rootStatement(publicKey), root)))
  if (!signed) throw new Error('a signature is wrong')
  return {
    ...{ bytes, id, publicKey, exchangeKey, identity: identity.hash },
    ...{ recoveryKey: recovery?.[0], holdsRoot: root !== null, name: name ?? undefined },
  }
}
