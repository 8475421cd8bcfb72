import { type AbortOptions, type DatastoreReader, HashloomError } from '@hashloom/interface'

/** The key of a row that a datastore has while it is being filled from another. */
export const UNFINISHED = 'backup/unfinished'

/** Rejects if the datastore has only part of what was being copied into it. A collection there would delete the rest. */
export async function checkFinished(datastore: DatastoreReader, options?: AbortOptions): Promise<void> {
  if ((await datastore.get(UNFINISHED, options)) === undefined) return
  throw new HashloomError(
    'ERR_BUSY',
    'this repository is a copy that is not finished; if the backup or move was cut off, run it again',
  )
}
