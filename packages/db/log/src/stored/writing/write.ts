import { valueLinks } from '@hashloom/cbor'
import { createEntry, decodeValue, type EntryInput, encodePayload } from '@hashloom/entry'
import { type Cipher, HashloomError, LIMITS, type Operation, type SigningIdentity } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { MAX_PARENTS } from '../../rules.ts'
import type { AppendOptions, Operations, Signer } from '../api.ts'
import { type Applier, applyEntry, denialOf } from '../commit/apply.ts'
import type { Transaction } from '../commit/transaction.ts'
import { isOperation, LogEntry } from '../history/entries.ts'

/** OrbitDB's number, so that the same writes give the same hashes. */
const DEFAULT_REFERENCES = 16

export type Steps = Extract<Operations, { steps: unknown }>

/** One call of `append`: all of its entries land, or none. */
export interface Write {
  readonly signer: Signer
  readonly options: AppendOptions
  /** The encoded operations. It is called again if the commit is. */
  payloads(tx: Transaction): readonly Uint8Array[] | Promise<readonly Uint8Array[]> | Steps
  /** Spares these blocks from collection until the write has landed. */
  hold(links: readonly CID[]): Promise<void>
}

/** Puts the entries of one write into `tx`, and resolves to their hashes. The caller commits and announces them. */
export async function writeEntries(applier: Applier, tx: Transaction, write: Write): Promise<string[]> {
  const { signer, options } = write
  const payloads = await write.payloads(tx)
  if ('length' in payloads && payloads.length === 0) return []
  const identity = typeof signer === 'function' ? await signer() : signer
  let cipherOf: ((operation: Operation) => Cipher) | undefined

  async function put(payload: Uint8Array, options: AppendOptions, further?: readonly string[]): Promise<string> {
    options.signal?.throwIfAborted()
    const operation = readBack(payload)
    const validating = options.validate?.(operation)
    if (validating) await validating
    const signing = cipherOf ? { ...options, cipher: cipherOf(operation) } : options
    const entry = await sign(applier, tx, { payload: operation, encodedPayload: payload }, identity, signing, further)
    await admit(applier, tx, entry, operation, options)
    const links = options.leased ? [] : valueLinks(operation)
    if (links.length > 0) await write.hold(links)
    const parents = await tx.log.nodes(entry.next)
    await applyEntry(applier, tx, { entry, identity, parents, written: operation })
    return entry.hash
  }

  while (options.joinHeads && (await tx.frontier()).heads.size > MAX_PARENTS) {
    const joint = await options.joinHeads(tx, identity)
    if (joint === undefined) break
    await put(encodePayload(joint.operation), {}, joint.parents)
  }
  for (const preface = options.preface?.(tx, identity); preface && !cipherOf; ) {
    const step = await preface.next()
    if (step.done) cipherOf = step.value
    else await put(encodePayload(step.value), { referencesCount: options.referencesCount })
  }
  const hashes: string[] = []
  if ('steps' in payloads) {
    for await (const operation of payloads.steps(tx, identity))
      hashes.push(await put(encodePayload(operation), options))
  } else for (const payload of payloads) hashes.push(await put(payload, options))
  return hashes
}

/** The operation as every replica will read it. */
function readBack(payload: Uint8Array): Operation {
  const operation = decodeValue(payload, { maxDepth: LIMITS.valueDepth + 1 })
  if (!isOperation(operation)) throw new HashloomError('ERR_INVALID', 'an operation has an op, a key and a value')
  return operation
}

async function sign(
  { payloadCipher }: Applier,
  tx: Transaction,
  { payload, encodedPayload }: Pick<EntryInput, 'payload' | 'encodedPayload'>,
  identity: SigningIdentity,
  { referencesCount = tx.source.hashloomOnly ? 0 : DEFAULT_REFERENCES, cipher: data = payloadCipher }: AppendOptions,
  further: readonly string[] = [],
): Promise<LogEntry> {
  const { id, cipher: replication } = tx.source
  const frontier = tx.loaded ?? (await tx.frontier())
  if (!frontier.knowsNewest(referencesCount)) await frontier.readNewest(tx.rows, referencesCount)
  const { time, next, refs } = frontier.placeNext()
  // They are heads or ancestors of heads, and the newest heads are among the parents, so the time stays.
  for (const hash of further) if (!next.includes(hash)) next.push(hash)
  const signed = await createEntry(identity, { id, time, next, refs, payload, encodedPayload }, { data, replication })
  return new LogEntry(signed, identity.id)
}

/** A local write faces the same hook as a received entry, or peers would refuse what it had acknowledged. */
async function admit(
  { hooks }: Applier,
  tx: Transaction,
  entry: LogEntry,
  operation: Operation,
  { permit }: AppendOptions,
): Promise<void> {
  let verdict = hooks.admit ? await hooks.admit(entry, tx) : true
  if (verdict === true && permit) verdict = (await permit(entry, operation, tx)) ?? true
  const denial = denialOf(verdict, entry.author, tx.source.id)
  if (denial !== undefined) throw new HashloomError('ERR_DENIED', denial.reason)
}
