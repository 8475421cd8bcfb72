import { decodeValue, encodeValue } from '@hashloom/cbor'
import { Writer } from '@hashloom/cbor/writer'
import { type Encryption, type Entry, HashloomError, type SigningIdentity } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { messageDigest } from '@hashloom/keys/secp256k1'
import { checkProtection } from '@hashloom/protection'
import { checkText } from '@hashloom/text'
import { hashBlock, isHash, quote } from './hash.ts'
import { ENTRY_HEAD, encodePayload, PAYLOAD_DEPTH } from './payload.ts'

/** What an entry says, before it is signed. */
export interface EntryInput {
  /** The id of the log. */
  readonly id: string
  /** One more than the greatest time among the parents. */
  readonly time: number
  /** The hashes of its parents: the heads that its writer had. */
  readonly next?: readonly string[] | undefined
  /** The hashes of further ancestors, which let OrbitDB fetch a log in fewer rounds. */
  readonly refs?: readonly string[] | undefined
  /** Any value but null. */
  readonly payload?: unknown
  /** What `encodePayload` gave for the payload. A `payload` beside it must be its decoded copy, which the entry then holds. */
  readonly encodedPayload?: Uint8Array | undefined
}

const NAME = 'the entry'
const FIELDS: readonly (keyof EntryInput)[] = ['id', 'time', 'next', 'refs', 'payload', 'encodedPayload']

/** Signs an entry and makes its block, which is the caller's to store. */
export async function createEntry(
  identity: SigningIdentity,
  input: EntryInput,
  encryption: Encryption = {},
): Promise<Entry> {
  checkProtection('the input of createEntry', input, FIELDS)
  checkProtection('the encryption of createEntry', encryption, ['data', 'replication'])
  const { data, replication } = encryption
  const { id, time } = input
  const next = checkHashes(input.next)
  const refs = checkHashes(input.refs)
  if (typeof id !== 'string' || id === '') throw new HashloomError('ERR_INVALID', 'the id of a log is a text')
  checkText(id, 'the id of a log')
  if (!Number.isSafeInteger(time) || time < 1) {
    throw new HashloomError('ERR_INVALID', `the time of an entry is an integer from 1 up, not ${quote(time)}`)
  }
  let payload = input.encodedPayload ?? encodePayload(input.payload)
  if (data) payload = encodeValue(await data.encrypt(payload), { name: NAME })

  const key = identity.publicKey
  const out = new Writer(NAME, 420 + id.length + 51 * (next.length + refs.length) + payload.length)
  out.map(6)
  out.text('v')
  out.number(2)
  writeText(out, 'id', id)
  const split = out.length
  writeHashes(out, 'next', next)
  writeHashes(out, 'refs', refs)
  out.text('clock')
  out.map(2)
  writeText(out, 'id', key)
  out.text('time')
  out.number(time)
  out.text('payload')
  out.raw(payload)
  const digest = messageDigest(out.view())
  const sig = toHex(await identity.sign(out.view()))

  if (key.length !== 66 || sig.length < 24 || sig.length > 144) {
    throw new HashloomError('ERR_INVALID', `identity ${identity.id} does not sign with secp256k1, in DER`)
  }

  // The block is the signed map with three more fields, made in the same buffer.
  out.insert(split, 12 + key.length + sig.length, () => {
    writeText(out, 'key', key)
    writeText(out, 'sig', sig)
  })
  writeText(out, 'identity', identity.hash)
  const plain = out.finish()
  plain[0] = ENTRY_HEAD

  const { hash, cid, bytes } = await hashBlock(
    replication ? encodeValue(await replication.encrypt(plain), { name: NAME }) : plain,
  )
  return {
    hash,
    cid,
    bytes,
    v: 2,
    id,
    payload: (input.encodedPayload && !data && input.payload) || decodeValue(payload, { maxDepth: PAYLOAD_DEPTH }),
    next,
    refs,
    clock: { id: key, time },
    key,
    sig,
    identity: identity.hash,
    digest,
  }
}

function checkHashes(hashes: readonly string[] = []): string[] {
  for (const hash of hashes) {
    if (!isHash(hash)) throw new HashloomError('ERR_INVALID', `${quote(hash)} is not the hash of an entry`)
  }
  return [...hashes]
}

function writeText(out: Writer, field: string, text: string): void {
  out.text(field)
  out.text(text)
}

function writeHashes(out: Writer, field: string, hashes: readonly string[]): void {
  out.text(field)
  out.array(hashes.length)
  for (const hash of hashes) out.text(hash)
}
