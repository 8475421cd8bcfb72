import type { Change, DatastoreReader } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { fromSortable, sortable } from '../../sortable.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT } from '../storage/layout.ts'
import { RUN } from './runs.ts'

/**
 * Each commit keeps its entries in a record of its own, whose key is three times the size of one CID. This makes one
 * record of those that hold the entries up to number `length`, each time that a commit passes a multiple of `RUN`.
 */
export async function joinKeptRecords(datastore: DatastoreReader, owner: string, length: number): Promise<Change[]> {
  const groups: { names: string[]; cids: CID[] }[] = []
  // The entry that passed the last multiple came too late for the record that was made then.
  const start = Math.max(0, length - (length % RUN) - 1)
  let next = -1
  for await (const { name, direct } of keptAfter(datastore, owner, KEPT.entries + sortable(start))) {
    const first = fromSortable(name.slice(KEPT.entries.length))
    // A record's name gives the numbers of its entries, so it cannot reach over one that is dropped.
    if (first !== next || direct.length > RUN) groups.push({ names: [], cids: [] })
    groups.at(-1)!.names.push(name)
    groups.at(-1)!.cids.push(...direct)
    next = direct.length > RUN ? -1 : first + direct.length
  }
  return groups.flatMap(({ names: [name, ...others], cids }) =>
    others.length === 0 ? [] : [keep(owner, name!, { direct: cids }), ...others.map((other) => unkeep(owner, other))],
  )
}
