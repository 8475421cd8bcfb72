import { ByteSet } from '@hashloom/byte-set'
import { type AbortOptions, type HashloomError, hasCode, type Repository } from '@hashloom/interface'
import { type KeptRecord, keep, keptRecords } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { describeKeeper } from './keepers.ts'
import { Marks } from './marks.ts'
import { during, type FormatOptions, reach } from './reach.ts'
import { RootsAhead } from './roots-ahead.ts'
import { OWNER, PREFIX } from './table.ts'

const DATABASE = '/orbitdb/'

/** How a collection finds out what is kept. */
export interface CollectOptions extends FormatOptions, AbortOptions {
  /** Take a block of an unknown codec to have no links. By default one stops the collection, unless a database keeps it. */
  readonly ignoreUnknownCodecs?: boolean | undefined
  /** The roots that are being read, asked for when all else is marked. What is stored of them is spared this time. */
  readonly reading?: (() => readonly CID[]) | undefined
}

/**
 * Deletes the blocks that nothing keeps, and yields each as a raw CID. Writers carry on meanwhile, and what they write
 * or adopt is spared. If a kept block's links cannot be known, it fails before anything is deleted.
 */
export function collectGarbage(repository: Repository, options: CollectOptions = {}): AsyncGenerator<CID, void> {
  return collectAmong(repository, () => true, options)
}

export async function* collectAmong(
  repository: Repository,
  isCandidate: (cid: CID) => boolean,
  options: CollectOptions,
): AsyncGenerator<CID, void> {
  const abort = { signal: options.signal }
  // Before the marks are read: from here on, the repository spares whatever a later commit can come to name.
  const collection = await repository.startCollection(abort)
  try {
    const live = await mark(repository, options)
    const pace = createPacer()
    for await (const cid of collection.sweep((cid) => !isCandidate(cid) || live.has(cid), abort)) {
      yield cid
      await pace()
    }
  } finally {
    await collection.end()
  }
}

/**
 * All that is kept, as of one moment or a later one. Another collection may delete a block that a record led to at
 * that moment, and with it the way to others that are still kept. So after a gap in a record that has changed, the
 * records are read again, which walks only what is new.
 */
export async function mark({ datastore, blocks }: Repository, options: CollectOptions): Promise<Marks> {
  const { signal } = options
  const live = new Marks()
  const walking = { ...options, seen: live.seen }
  const pace = createPacer()
  const gaps: CID[] = []
  const ahead = new RootsAhead(blocks, live.seen)

  async function tolerates(fault: HashloomError, { owner, name }: KeptRecord): Promise<boolean> {
    // Any writer of a database can put such a link in a value, and must not be able to stop collection with it.
    if (hasCode(fault, 'ERR_UNKNOWN_CODEC')) return options.ignoreUnknownCodecs === true || owner.startsWith(DATABASE)
    if (!hasCode(fault, 'ERR_NOT_FOUND')) return false
    // Others may name blocks that were never fetched. A pin is whole, unless it has gone and been collected since.
    return owner !== OWNER || (await datastore.get(PREFIX + name, { signal })) === undefined
  }

  /** Resolves to false if a gap may hide something. */
  async function markRecord(record: KeptRecord): Promise<boolean> {
    const known = gaps.length
    for await (const { cid, leaves, fault } of reach(ahead, record.recursive, walking)) {
      if (fault !== undefined && !(await tolerates(fault, record))) {
        const advice = hasCode(fault, 'ERR_UNKNOWN_CODEC')
          ? '. Supply the codec, or ask to ignore unknown codecs'
          : '. Verify and repair the repository, or let go of what keeps the block'
        throw during(`nothing was collected, since ${describeKeeper(record)} cannot be followed`, fault, advice)
      }
      if (hasCode(fault, 'ERR_NOT_FOUND')) gaps.push(cid)
      live.addSeen(cid)
      for (const leaf of leaves) live.add(leaf)
    }
    if (gaps.length === known) return true
    const { key, value } = keep(record.owner, record.name, record)
    const now = await datastore.get(key, { signal })
    return now !== undefined && equals(now, value!)
  }

  async function markRecords(): Promise<boolean> {
    const snapshot = await datastore.snapshot({ signal })
    let sure = true
    try {
      // Pins first, so that a gap in one is not passed over as seen.
      for (const owner of [OWNER, undefined]) {
        for await (const record of ahead.of(keptRecords(snapshot, { owner, signal }))) {
          await pace()
          if (record.owner === OWNER && owner === undefined) continue
          for (const cid of record.direct) live.add(cid)
          if (record.recursive.length > 0 && !(await markRecord(record))) sure = false
        }
      }
      return sure
    } finally {
      snapshot.release()
    }
  }

  while (!(await markRecords()));
  // An edit that was undone has written such a block again, and its record looks unchanged.
  for await (const { cid, leaves } of reach(blocks, gaps, { ...options, seen: new ByteSet() })) {
    for (const found of [cid, ...leaves]) live.add(found)
  }
  // A read will meet any fault itself.
  for await (const { cid, leaves } of reach(blocks, options.reading?.() ?? [], walking)) {
    live.addSeen(cid)
    for (const leaf of leaves) live.add(leaf)
  }
  return live
}
