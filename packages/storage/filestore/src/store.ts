import {
  type AbortOptions,
  type BlockReader,
  type Blockstore,
  HashloomError,
  hasCode,
  type Lease,
  type Repository,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { GUARD, holdReferences } from './collection.ts'
import { readAny, type Sources } from './sources.ts'
import { byBlock, erase, firstReference, references } from './table.ts'

/** Reads the stored copy of a block if there is one, and else its source. */
function reader(stored: BlockReader, { datastore }: Repository, sources: Sources): BlockReader['get'] {
  return async (cid, options) => {
    try {
      return await stored.get(cid, options)
    } catch (error) {
      if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      const result = (await readAny(sources, references(datastore, cid, options), options))?.result
      if (result === undefined) throw error
      if (result instanceof Uint8Array) return result
      const advice = 'put the source back, or add the content again'
      throw new HashloomError('ERR_CORRUPT', `block ${cid} was not copied in, and ${result.problem}; ${advice}`)
    }
  }
}

export async function forget(repository: Repository, cid: CID, options?: AbortOptions): Promise<void> {
  const changes = []
  for await (const reference of references(repository.datastore, cid, options)) changes.push(erase(reference))
  if (changes.length > 0) await repository.commit({ changes, frees: true }, options)
}

/** The stored blocks and the referenced ones. What is put is always stored, whether or not it has a reference. */
export function joinedBlocks(repository: Repository, sources: Sources): Blockstore {
  const { blocks, datastore } = repository
  return {
    borrows: blocks.borrows ?? false,
    exposed: blocks.exposed,
    get: reader(blocks, repository, sources),
    recycle: (bytes) => blocks.recycle?.(bytes),
    put: (cid, bytes, options) => blocks.put(cid, bytes, options),
    putMany: (list, options) => blocks.putMany(list, options),
    has: async (cid, options) =>
      (await blocks.has(cid, options)) || (await firstReference(datastore, cid, options)) !== undefined,
    async delete(cid, options) {
      await blocks.delete(cid, options)
      await forget(repository, cid, options)
    },
    async *cids(options) {
      for await (const [{ cid }] of byBlock(datastore, options)) if (!(await blocks.has(cid, options))) yield cid
      for await (const cid of blocks.cids(options)) if (!cid.equals(GUARD.cid)) yield cid
    },
  }
}

/** `lease`, which also adopts a referenced block. It reads the source first, so no new pin rests on one that is gone. */
export function joinedLease(lease: Lease, repository: Repository, sources: Sources): Lease {
  const { datastore } = repository
  let held: Promise<void> | undefined

  async function isReferenced(cid: CID, options?: AbortOptions): Promise<boolean> {
    if (!(await firstReference(datastore, cid, options))) return false
    held ??= holdReferences(repository, lease)
    await held
    // Looked up again, since a collection may have come first.
    return (await readAny(sources, references(datastore, cid, options), options))?.result instanceof Uint8Array
  }

  return {
    borrows: lease.borrows ?? false,
    get: reader(lease, repository, sources),
    putMany: (list, options) => lease.putMany(list, options),
    async adopt(cids, options) {
      const absent: CID[] = []
      for (const cid of await lease.adopt(cids, options)) if (!(await isReferenced(cid, options))) absent.push(cid)
      return absent
    },
    release: () => lease.release(),
  }
}
