import { type CarSource, importCar } from '@hashloom/car'
import { cidToHash } from '@hashloom/entry'
import {
  type AbortOptions,
  type Block,
  HashloomError,
  hasCode,
  type Lease,
  type Refusal,
  type Repository,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { CID } from 'multiformats/cid'
import type { Databases } from '../databases.ts'
import { CALLER, type Caller } from '../handles/caller.ts'
import { catalogRecord } from '../manifest/catalog.ts'
import type { OpenOptions } from '../open-options.ts'
import type { Database } from '../types.ts'
import { Destination } from './destination.ts'

/** What `importDatabase` takes. A database with encrypted entries needs its `encryption.replication`. */
export interface ImportOptions extends AbortOptions, Pick<OpenOptions, 'encryption'> {}

const CID_BYTES = 36
const ENTRIES_PER_BATCH = 1000

/**
 * Stores the blocks of a CAR that `exportDatabase` made, and then merges its entries, with every check that entries
 * from a peer pass. Nothing is merged from a file that is damaged or cut short. Resolves to the address.
 */
export async function importDatabase(
  repository: Repository,
  databases: Databases,
  car: CarSource,
  options: ImportOptions = {},
): Promise<string> {
  checkProtection('import', options, ['encryption'])
  const destination = new Destination(repository, databases)
  try {
    const candidates = new Candidates()
    const putMany = async (blocks: readonly Block[]): Promise<void> => {
      candidates.add(blocks)
      await destination.putMany(blocks, options)
    }
    const onRoots = (roots: readonly CID[]): void => {
      destination.roots = roots
    }
    const { roots } = await importCar({ putMany }, car, { ...options, onRoots })
    const { lease, address } = await destination.finish(options)
    const heads = roots.slice(1).map(cidToHash)
    const existed = (await catalogRecord(repository.datastore, address)) !== undefined
    const opened: Database[] = []
    try {
      const open = (encryption = options.encryption): Promise<Database> =>
        databases.open(address, { ...options, encryption, anyType: true, sync: false })
      const { data, replication } = options.encryption || {}
      // What is here may have been written under a mistyped key. The right one is then proven by the file's entries.
      const keyed = await open().catch((error) =>
        data && hasCode(error, 'ERR_DECRYPT') ? undefined : Promise.reject(error),
      )
      opened.push(keyed ?? (await open({ replication })))
      const { uses } = (await catalogRecord(repository.datastore, address))!
      for (const used of uses) opened.unshift(await databases.open(used, { sync: false, unlisted: true }))
      await mergeAll(opened, heads, candidates, lease, options)
      if (keyed === undefined) opened.push(await open())
      return address
    } catch (error) {
      await Promise.all(opened.map((db) => db.close()))
      if (!existed && (await catalogRecord(repository.datastore, address))) await databases.drop(address)
      throw error
    } finally {
      await Promise.all(opened.map((db) => db.close()))
    }
  } finally {
    await destination.release()
  }
}

async function mergeAll(
  opened: readonly Database[],
  heads: readonly string[],
  candidates: Candidates,
  lease: Lease,
  { signal }: AbortOptions,
): Promise<void> {
  const refusals = new Map<string, Refusal>()
  for (const { log } of opened) {
    let previous: Promise<unknown> = Promise.resolve()
    // Each batch is verified while the one before it is committed.
    for await (const batch of candidates.batches(lease)) {
      const done = log.ingest(batch, { signal, from: 'import' }).then(({ refused }) => {
        for (const refusal of refused) if (heads.includes(refusal.hash)) refusals.set(refusal.hash, refusal)
      })
      done.catch(() => {})
      await previous
      previous = done
    }
    await previous
  }
  // The entries of a compacted database wait until its controller has started the log from their seal.
  const caller = (opened.at(-1) as unknown as { [CALLER]?: Caller })[CALLER]
  // A file with all the entries need not have the seal's snapshot too.
  const failure = await caller?.database.log.prune?.().catch((error) => error as Error)
  for (const head of heads) {
    if ((await Promise.all(opened.map(({ log }) => log.has(head)))).includes(true)) continue
    if (failure) throw failure
    const refusal = refusals.get(head)
    if (refusal) throw new HashloomError(refusal.code, refusal.reason)
    const [missing] = await opened.at(-1)!.log.missing({ limit: 1 })
    throw new HashloomError('ERR_CORRUPT', `the CAR lacks the block ${missing ?? head}`)
  }
}

/** The blocks that look like entries, in the order of the file. Only their CIDs are held, packed. */
class Candidates {
  readonly #packed: Uint8Array[] = []

  add(blocks: readonly Block[]): void {
    // A map of nine, or a byte string, under a CID of the one kind that entries have.
    const entries = blocks.filter(
      ({ cid, bytes }) =>
        cid.code === 0x71 && cid.bytes.length === CID_BYTES && (bytes[0] === 0xa9 || bytes[0]! >> 5 === 2),
    )
    const packed = new Uint8Array(entries.length * CID_BYTES)
    for (const [index, { cid }] of entries.entries()) packed.set(cid.bytes, index * CID_BYTES)
    if (entries.length > 0) this.#packed.push(packed)
  }

  async *batches(lease: Lease): AsyncGenerator<Uint8Array[]> {
    for (const packed of this.#packed) {
      const batch: Uint8Array[] = []
      for (let at = 0; at < packed.length; at += CID_BYTES) {
        if (batch.push(await lease.get(CID.decode(packed.slice(at, at + CID_BYTES)))) >= ENTRIES_PER_BATCH)
          yield batch.splice(0)
      }
      if (batch.length > 0) yield batch
    }
  }
}
