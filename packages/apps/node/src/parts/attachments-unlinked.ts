// Between `attachments.add` and the write that links to it, nothing else keeps an attachment from collection.
import type { AbortOptions, Change, Datastore } from '@hashloom/interface'
import { addedTo, keep, keptRecords, unkeep } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'

/** `<time> <address> <cid>` → nothing. The first entry that links to the CID removes the hold, and leaves this row. */
const ADDED = 'attachments/'
const WEEK_MS = 7 * 86_400_000

const timeKey = (time: number): string => ADDED + new Date(time).toISOString()

export function holdUntilLinked(address: string, cid: CID): Change[] {
  return [
    keep(addedTo(address), String(cid), { recursive: [cid] }),
    { key: `${timeKey(Date.now())} ${address} ${cid}`, value: new Uint8Array(0) },
  ]
}

async function keepsAnything(datastore: Datastore, owner: string): Promise<boolean> {
  for await (const _ of keptRecords(datastore, { owner })) return true
  return false
}

/** Lets go of what was added over a week ago and never linked to, or to a database that has been dropped. */
export async function releaseUnlinked(datastore: Datastore, options: AbortOptions): Promise<void> {
  const expired = timeKey(Date.now() - WEEK_MS)
  const changes: Change[] = []
  for await (const { key } of datastore.range({ prefix: ADDED }, options)) {
    const [, address, cid] = key.split(' ') as [string, string, string]
    if (key < expired || !(await keepsAnything(datastore, address)))
      changes.push({ key, value: undefined }, unkeep(addedTo(address), cid))
  }
  if (changes.length > 0) await datastore.commit({ changes }, options)
}
