// What can be checked of received blocks outside a commit: their form, and then their signatures.
import { decodeEntry, type EntryVerifier, hashBlock } from '@hashloom/entry'
import type { IdentityResolver } from '@hashloom/identity'
import { type AbortOptions, type Entry, HashloomError, type Identity, type Refusal } from '@hashloom/interface'
import type { StagingOptions } from '../api.ts'
import type { CommitQueue } from '../commit/queue.ts'
import { isOperation } from '../history/entries.ts'

/** What the steps for a received entry work with. */
export interface Receiver {
  readonly queue: CommitQueue
  readonly identities: IdentityResolver
  readonly verifier: EntryVerifier
  readonly quota: number
  readonly screen: StagingOptions['screen']
}

/** A block from outside, hashed and decoded. */
export type Decoded = { readonly entry: Entry } | { readonly identity: Identity } | { readonly refusal: Refusal }

/** An entry whose signature holds, or, with no identity, one whose identity block has not come yet. */
export interface Arrival {
  readonly entry: Entry
  readonly identity: Identity | undefined
}

/** The blocks of one call, without the entries that are applied already. */
export interface Verified {
  /** Parents first. */
  readonly arrivals: Arrival[]
  readonly refusals: Refusal[]
  /** The hashes of the blocks that are identities. */
  readonly identities: Set<string>
}

/** The first byte of an identity block: a map of four. */
const IDENTITY = 0xa4

export async function decode({ queue, identities }: Receiver, bytes: Uint8Array): Promise<Decoded> {
  try {
    if (bytes[0] === IDENTITY) return { identity: await identities.add(bytes) }
    const entry = await decodeEntry(bytes, { cipher: queue.source.cipher })
    if (entry.payload instanceof Uint8Array || isOperation(entry.payload)) return { entry }
    throw new HashloomError('ERR_CORRUPT', `entry ${entry.hash} has a payload that is not an op, a key and a value`)
  } catch (error) {
    if (!(error instanceof HashloomError)) throw error
    return { refusal: refusalOf((await hashBlock(bytes)).hash, error) }
  }
}

export async function verify(
  { queue, verifier }: Receiver,
  blocks: readonly Decoded[],
  { signal }: AbortOptions,
): Promise<Verified> {
  const verified: Verified = { arrivals: [], refusals: [], identities: new Set() }
  const fresh = new Map<string, Entry>()
  const { time } = await queue.state()
  for (const block of blocks) {
    if ('refusal' in block) verified.refusals.push(block.refusal)
    else if ('identity' in block) verified.identities.add(block.identity.hash)
    else if (block.entry.clock.time > time || !(await queue.view.log.knows(block.entry.hash, block.entry.clock.time))) {
      fresh.set(block.entry.hash, block.entry)
    }
  }
  // A parent's time is below its child's, so in this order nothing waits for an entry of the same call.
  const entries = [...fresh.values()].sort((a, b) => a.clock.time - b.clock.time)
  const writers = entries.length > 0 ? await verifier.verify(entries, { id: queue.source.id, signal }) : []
  for (const [index, writer] of writers.entries()) {
    const entry = entries[index]!
    if (!(writer instanceof HashloomError)) verified.arrivals.push({ entry, identity: writer })
    else if (writer.code === 'ERR_NOT_FOUND') verified.arrivals.push({ entry, identity: undefined })
    else verified.refusals.push(refusalOf(entry.hash, writer))
  }
  return verified
}

export function refusalOf(hash: string, { code, message }: HashloomError): Refusal {
  return { hash, code, reason: message }
}
