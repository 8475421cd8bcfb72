import { HashloomError } from '@hashloom/interface'
import type { LogView } from '@hashloom/log/stored'

/** Throws if `hash` names an entry that a cut has dropped. Call it for one that the log does not hold. */
export async function refuseDropped({ id, log }: LogView, hash: string): Promise<void> {
  if (await log.dropped?.(hash)) {
    throw new HashloomError('ERR_COMPACTED', `the entry ${hash} is gone, since ${id} has been compacted`)
  }
}
