import { sha256 } from '@hashloom/hashes'
import { type Encryption, type Entry, HashloomError, type SigningIdentity } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/secp256k1'
import { decodeValue } from './cbor/decode.ts'
import { encodeValue } from './cbor/encode.ts'
import { ARRAY, MAP, UNSIGNED, Writer } from './cbor/writer.ts'
import { hashBlock, isHash, quote } from './hash.ts'
import { encodePayload, PAYLOAD_DEPTH } from './payload.ts'

export interface EntryInput {
  /** The id of the log. */
  readonly id: string
  /** One more than the greatest time among the parents. */
  readonly time: number
  readonly next?: readonly string[] | undefined
  readonly refs?: readonly string[] | undefined
  /** Any value but null. */
  readonly payload?: unknown
  /** In place of `payload`: what `encodePayload` gave for it. */
  readonly encodedPayload?: Uint8Array | undefined
}

const NAME = 'the entry'

/** Signs an entry and makes its block, which is the caller's to store. */
export async function createEntry(
  identity: SigningIdentity,
  input: EntryInput,
  { data, replication }: Encryption = {},
): Promise<Entry> {
  const { id, time } = input
  const next = checkHashes(input.next)
  const refs = checkHashes(input.refs)
  if (typeof id !== 'string' || id === '') throw new HashloomError('ERR_INVALID', 'the id of a log is a text')
  if (!Number.isSafeInteger(time) || time < 1) {
    throw new HashloomError('ERR_INVALID', `the time of an entry is an integer from 1 up, not ${quote(time)}`)
  }
  let payload = input.encodedPayload ?? encodePayload(input.payload)
  if (data) payload = encodeValue(await data.encrypt(payload), { name: NAME })

  const key = identity.publicKey
  const signed = new Writer(NAME, 160 + id.length + 51 * (next.length + refs.length) + payload.length)
  signed.head(MAP, 6)
  signed.text('v')
  signed.head(UNSIGNED, 2)
  writeText(signed, 'id', id)
  // The block is the signed map with `key` and `sig` put in here, and `identity` at the end.
  const split = signed.length
  writeHashes(signed, 'next', next)
  writeHashes(signed, 'refs', refs)
  signed.text('clock')
  signed.head(MAP, 2)
  writeText(signed, 'id', key)
  signed.text('time')
  signed.head(UNSIGNED, time)
  signed.text('payload')
  signed.raw(payload)
  const signedBytes = signed.view()
  const sig = toHex(await identity.sign(signedBytes))

  const block = new Writer(NAME, signedBytes.length + 23 + key.length + sig.length + identity.hash.length)
  block.head(MAP, 9)
  block.raw(signedBytes.subarray(1, split))
  writeText(block, 'key', key)
  writeText(block, 'sig', sig)
  block.raw(signedBytes.subarray(split))
  writeText(block, 'identity', identity.hash)
  const plain = block.finish()

  const { hash, cid, bytes } = await hashBlock(
    replication ? encodeValue(await replication.encrypt(plain), { name: NAME }) : plain,
  )
  return {
    hash,
    cid,
    bytes,
    v: 2,
    id,
    payload: decodeValue(payload, { maxDepth: PAYLOAD_DEPTH }),
    next,
    refs,
    clock: { id: key, time },
    key,
    sig,
    identity: identity.hash,
    digest: (await sha256.digest(signedBytes)).digest,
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
  out.head(ARRAY, hashes.length)
  for (const hash of hashes) out.text(hash)
}
