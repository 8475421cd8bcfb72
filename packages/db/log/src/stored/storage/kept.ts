import type { DatastoreReader } from '@hashloom/interface'
import { type KeptRecord, keep, keptRecords } from '@hashloom/repository'

/** The records that `owner` has in the table of kept blocks, whose names come after `name`. */
export function keptAfter(datastore: DatastoreReader, owner: string, name: string): AsyncIterable<KeptRecord> {
  const gt = keep(owner, name, {}).key
  const later: DatastoreReader = {
    get: (key, options) => datastore.get(key, options),
    range: (range, options) => datastore.range({ ...range, gt }, options),
  }
  return keptRecords(later, { owner })
}
