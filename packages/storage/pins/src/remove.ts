import { HashloomError, type Repository } from '@hashloom/interface'
import { blockKey, blockNotFound } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { type CollectOptions, collectAmong } from './collect.ts'
import { addKeeper, describeKeeper, findKept, type Keeper } from './keepers.ts'
import { OWNER } from './table.ts'

/** What became of one block that was to be deleted. */
export interface Removal {
  /** As it was given. */
  readonly cid: CID
  /** ERR_NOT_FOUND, or ERR_DENIED with what keeps the block. Undefined if it was deleted. */
  readonly error?: HashloomError
  /** With ERR_DENIED, the CIDs of the pins among what keeps it. */
  readonly pins?: readonly string[]
}

/** Deletes those of `cids` that a collection would. It costs as much as one, so pass them all in one call. */
export async function removeBlocks(
  repository: Repository,
  cids: readonly CID[],
  options: CollectOptions = {},
): Promise<Removal[]> {
  const left = new Map<string, Keeper[]>(cids.map((cid) => [blockKey(cid), []]))
  const isLeft = (cid: CID): boolean => left.has(blockKey(cid))
  for await (const cid of collectAmong(repository, isLeft, options)) {
    left.delete(blockKey(cid))
    if (left.size === 0) return cids.map((cid) => ({ cid }))
  }
  for await (const { cid, keeper } of findKept(repository, isLeft, options)) addKeeper(left.get(blockKey(cid))!, keeper)

  async function outcome(cid: CID): Promise<Removal> {
    const keepers = left.get(blockKey(cid))
    // An identity CID has no block to delete.
    if (keepers === undefined || cid.multihash.code === 0) return { cid }
    if (!(await repository.blocks.has(cid, { signal: options.signal }))) return { cid, error: blockNotFound(cid) }
    const by = keepers.length > 0 ? keepers.map(describeKeeper).join(', ') : 'an operation that is under way'
    const pins = keepers.filter(({ owner }) => owner === OWNER).map(({ name }) => name)
    return { cid, pins, error: new HashloomError('ERR_DENIED', `block ${cid} is kept by ${by}`) }
  }
  return Promise.all(cids.map(outcome))
}
