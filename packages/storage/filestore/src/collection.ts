// References lie in the datastore, where a lease cannot hold them. So a lease that relies on any holds one small real
// block, the guard, and changes a token. A collection deletes references only if its own sweep could take the guard,
// which shows that no such lease was open since it started, and only while the token shows that none has begun.
import { createHash, randomBytes } from 'node:crypto'
import {
  type AbortOptions,
  type Block,
  type Collection,
  hasCode,
  type Lease,
  type Repository,
} from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { byBlock, erase, firstReference, type Reference } from './table.ts'

const TOKEN = 'filestore/token'
const PAGE = 512
const GUARD_BYTES = Buffer.from('hashloom filestore guard\n')

export const GUARD: Block = {
  cid: listedCid(Uint8Array.of(0x12, 32, ...createHash('sha256').update(GUARD_BYTES).digest())),
  bytes: GUARD_BYTES,
}

/** From now until `lease` is released, no collection deletes a reference. */
export async function holdReferences(repository: Repository, lease: Lease, options?: AbortOptions): Promise<void> {
  await lease.putMany([GUARD], options)
  await repository.commit({ changes: [{ key: TOKEN, value: randomBytes(16) }] }, options)
}

/** A collection of `repository` that also deletes the references that nothing keeps. It never touches a source. */
export async function startCollection(repository: Repository, options?: AbortOptions): Promise<Collection> {
  const { blocks, datastore } = repository
  if ((await firstReference(datastore, undefined, options)) && !(await blocks.has(GUARD.cid, options))) {
    // On a full disk the real blocks go now, and the references next time.
    await blocks.putMany([GUARD], options).catch((error) => hasCode(error, 'ERR_DISK_FULL') || Promise.reject(error))
  }
  const conditions = [{ key: TOKEN, value: await datastore.get(TOKEN, options) }]
  const collection = await repository.startCollection(options)

  async function* deadPages(isLive: (cid: CID) => boolean, abort?: AbortOptions): AsyncGenerator<Reference[][]> {
    const page: Reference[][] = []
    for await (const group of byBlock(datastore, abort)) {
      if (!isLive(group[0].cid) && page.push(group) === PAGE) yield page.splice(0)
    }
    if (page.length > 0) yield page
  }

  return {
    async *sweep(isLive, abort) {
      let unheld = false
      for await (const cid of collection.sweep((cid) => !cid.equals(GUARD.cid) && isLive(cid), abort)) {
        if (cid.equals(GUARD.cid)) unheld = true
        // A block that also has a reference is gone only when that is.
        else if (!(await firstReference(datastore, cid, abort))) yield cid
      }
      if (!unheld) return
      for await (const page of deadPages(isLive, abort)) {
        if (!(await repository.commit({ conditions, changes: page.flat().map(erase), frees: true }, abort))) return
        for (const [reference] of page) yield reference!.cid
      }
    },
    end: () => collection.end(),
  }
}
