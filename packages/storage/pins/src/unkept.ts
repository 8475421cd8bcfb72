// Collecting some blocks and no others: what a user has added without a pin is not this caller's to take.
import { ByteSet } from '@hashloom/byte-set'
import type { Repository } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { type CollectOptions, mark } from './collect.ts'
import { reach } from './reach.ts'

/** `roots` and all that they link to, as far as it is stored and can be read. A raw block may come more than once. */
export async function* linkedBlocks(
  { blocks }: Repository,
  roots: readonly CID[],
  options: CollectOptions = {},
): AsyncGenerator<CID, void> {
  for await (const { cid, leaves } of reach(blocks, roots, { ...options, seen: new ByteSet() })) {
    yield cid
    yield* leaves
  }
}

/** The blocks that nothing keeps, as raw CIDs. An operation that is under way may be about to keep some of them. */
export async function* unkeptBlocks(repository: Repository, options: CollectOptions = {}): AsyncGenerator<CID, void> {
  const live = await mark(repository, options)
  const pace = createPacer()
  for await (const cid of repository.blocks.cids({ signal: options.signal })) {
    if (!live.has(cid)) yield cid
    await pace()
  }
}

/**
 * Deletes the blocks for which `isCandidate` holds and that nothing keeps. Resolves to how many of those were spared,
 * because an operation or a read that is under way may need them.
 */
export async function removeUnkept(
  repository: Repository,
  isCandidate: (cid: CID) => boolean,
  options: CollectOptions = {},
): Promise<number> {
  const abort = { signal: options.signal }
  const pace = createPacer()
  const collection = await repository.startCollection(abort)
  try {
    const kept = await mark(repository, { ...options, reading: undefined })
    const read = new ByteSet()
    for await (const cid of linkedBlocks(repository, options.reading?.() ?? [], options)) read.add(cid.multihash.bytes)
    const isDoomed = (cid: CID): boolean => isCandidate(cid) && !kept.has(cid)
    for await (const _ of collection.sweep((cid) => !isDoomed(cid) || read.has(cid.multihash.bytes), abort))
      await pace()
    let spared = 0
    for await (const cid of repository.blocks.cids(abort)) {
      if (isDoomed(cid)) spared++
      await pace()
    }
    return spared
  } finally {
    await collection.end()
  }
}
