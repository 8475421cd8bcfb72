import { ByteSet } from '@hashloom/byte-set'
import type { AbortOptions, Repository } from '@hashloom/interface'
import { type KeptRecord, keptRecords } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { type FormatOptions, type Reached, reach } from './reach.ts'
import { OWNER } from './table.ts'

/** What keeps a block from collection: a pin, MFS or a database. */
export interface Keeper {
  /** `pins` for a pin, and for a database its address. */
  readonly owner: string
  /** Which of the owner's records it is. For a pin, its CID. */
  readonly name: string
}

/** A keeper in words for a message, such as `the pin bafy…`. */
export function describeKeeper({ owner, name }: Keeper): string {
  if (owner === OWNER) return `the pin ${name}`
  return name === '' ? owner : `${owner} (${name})`
}

export interface KeptBlock {
  readonly cid: CID
  readonly keeper: Keeper
  /** Whether it has to be stored. What a recursive record of another owner than the pins leads to need not be. */
  readonly required: boolean
}

/**
 * The kept blocks that `wanted` picks, with their keepers. Every pin that leads to one is named, and every other owner
 * at least once.
 */
export async function* findKept(
  { datastore, blocks }: Repository,
  wanted: (cid: CID, required: boolean) => boolean | Promise<boolean>,
  options: FormatOptions & AbortOptions,
): AsyncGenerator<KeptBlock, void> {
  const pace = createPacer()
  let seen = new ByteSet()
  let lastOwner: string | undefined

  async function* blocksOf({ owner, direct, recursive }: KeptRecord): AsyncGenerator<[readonly CID[], boolean]> {
    yield [direct, true]
    const reached: AsyncIterable<Reached> | [] =
      recursive.length > 0 ? reach(blocks, recursive, { ...options, seen }) : []
    for await (const { cid, leaves } of reached) yield [[cid, ...leaves], owner === OWNER]
  }

  for await (const record of keptRecords(datastore, { signal: options.signal })) {
    await pace()
    const keeper = { owner: record.owner, name: record.name }
    if (record.owner !== lastOwner) seen = new ByteSet()
    lastOwner = record.owner
    for await (const [cids, required] of blocksOf(record)) {
      for (const cid of cids) {
        if (!(await wanted(cid, required))) continue
        yield { cid, keeper, required }
        // The next pin starts afresh, or it would pass over what it shares with this one.
        if (record.owner === OWNER) lastOwner = undefined
      }
    }
  }
}

/** Adds `keeper` unless it, or for an owner other than the pins any record of that owner, is listed. */
export function addKeeper(list: Keeper[], keeper: Keeper): void {
  // Records come in order, so a repeat is next to the first.
  const last = list.at(-1)
  if (last?.owner !== keeper.owner || (keeper.owner === OWNER && last.name !== keeper.name)) list.push(keeper)
}
