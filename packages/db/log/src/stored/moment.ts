import type { AbortOptions } from '@hashloom/interface'
import type { StoredLog } from './api.ts'
import type { CommitQueue } from './commit/queue.ts'
import { View } from './history/view.ts'
import { readLog } from './storage/format.ts'

/** A view over a snapshot of the datastore, taken once no rebuild is under way. */
export async function openMoment(queue: CommitQueue, options?: AbortOptions): ReturnType<StoredLog['moment']> {
  const { source } = queue
  for (; ; await queue.settled()) {
    const snapshot = await source.repository.datastore.snapshot(options)
    const release = (): void => snapshot.release()
    const { rows, state } = await readLog(snapshot, source, source.codec).catch((error) => {
      release()
      throw error
    })
    if (state?.phase === '') return Object.assign(new View(source, rows), { state, release })
    release()
  }
}
