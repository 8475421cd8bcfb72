import { type AbortOptions, type BlockReader, type Collection, HashloomError, type Lease } from '@hashloom/interface'
import { blockKey, storable } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { cidPages, isPresent, storedKey } from './blocks.ts'
import type { Connection } from './connection.ts'
import { result } from './open.ts'
import { type Hold, LOOKING_BACK, type Writer } from './writer.ts'

// A lease is a Web Lock, which ends with its tab, and records in `holds`, each written in one transaction with the
// blocks that it names. A sweep reads the new records in the transaction in which it deletes. IndexedDB runs the two one
// after the other, so either the sweep sees the hold, or the writer finds the block gone and writes it.

const LEASE = 'lease:'

export async function openLease(
  connection: Connection,
  writer: Writer,
  blocks: BlockReader,
  options?: AbortOptions,
): Promise<Lease> {
  const id = crypto.randomUUID()
  const unlock = await connection.share(LEASE + id, options)
  let used = false
  let releasing: Promise<void> | undefined
  function use(): void {
    if (releasing) throw new HashloomError('ERR_CLOSED', 'the lease has been released')
    used = true
  }
  async function release(): Promise<void> {
    // Each write was stored when it resolved. If the records cannot be removed now, the next collection removes them.
    if (used) await writer.run((writing) => writing.forget(id)).catch(() => {})
    await unlock()
  }
  return {
    borrows: true,
    get: (cid, options) => blocks.get(cid, options),
    async putMany(batch, options) {
      use()
      const stored = storable(batch)
      await writer.run((writing) => writing.putBlocks(stored, id), options)
    },
    async adopt(cids, options) {
      use()
      const keys = cids.map(blockKey)
      const present = await writer.run((writing) => {
        writing.hold(keys, id)
        return Promise.all(cids.map((cid) => isPresent(writing.stores.blocks, cid)))
      }, options)
      return cids.filter((_, index) => !present[index])
    },
    release() {
      releasing ??= release()
      return releasing
    },
  }
}

export async function openCollection(
  connection: Connection,
  writer: Writer,
  options?: AbortOptions,
): Promise<Collection> {
  const unlock = await connection.share(LOOKING_BACK, options)
  const spared = new Set<string>()
  const leases = new Set<string>()
  let lastSeen = 0

  async function newHolds(holds: IDBObjectStore): Promise<Hold[]> {
    const after = IDBKeyRange.lowerBound(lastSeen, true)
    const [ids, records] = await Promise.all([result(holds.getAllKeys(after)), result<Hold[]>(holds.getAll(after))])
    lastSeen = (ids.at(-1) as number | undefined) ?? lastSeen
    for (const { lease } of records) leases.add(lease)
    return records
  }

  async function isHeld(): Promise<(lease: string) => boolean> {
    const names = new Set((await navigator.locks.query()).held?.map(({ name }) => name))
    return (lease) => names.has(connection.scope + LEASE + lease)
  }

  function spare(records: readonly Hold[]): void {
    for (const { keys } of records) for (const key of keys) spared.add(key)
  }

  try {
    const earlier = await connection.read(['holds'], ({ holds }) => newHolds(holds))
    // A lease that has ended by now made its commit before the marking starts.
    const held = await isHeld()
    spare(earlier.filter(({ lease }) => held(lease)))
  } catch (error) {
    await unlock()
    throw error
  }

  let ended = false
  return {
    async *sweep(isLive, options) {
      for await (const page of cidPages(connection, options)) {
        const dead = page.filter((cid) => !isLive(cid))
        if (dead.length === 0) continue
        if (ended) throw new HashloomError('ERR_CLOSED', 'the collection has ended')
        connection.check(options)
        // A transaction of its own, so that `lastSeen` never passes a record that is then rolled back.
        yield* await connection.write(async ({ blocks, holds }): Promise<CID[]> => {
          spare(await newHolds(holds))
          const condemned = dead.filter((cid) => !spared.has(blockKey(cid)))
          for (const cid of condemned) blocks.delete(storedKey(cid))
          return condemned
        })
      }
    },
    async end() {
      if (ended) return
      ended = true
      await unlock()
      if (connection.closed.aborted) return
      const held = await isHeld()
      const over = [...leases].filter((lease) => !held(lease))
      if (over.length > 0) await writer.run((writing) => Promise.all(over.map((lease) => writing.forget(lease))))
    },
  }
}
