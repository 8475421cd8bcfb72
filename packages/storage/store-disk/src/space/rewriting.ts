import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { FileLock, isLocked } from '@hashloom/file-lock'
import { type AbortOptions, HashloomError } from '@hashloom/interface'

const LOCK = 'rewrite.lock'
/** Long enough to outlast those who only look at the lock. */
const TRIES = 20

/** Whether some process is copying the tables. A fold would make its copies useless. */
export function isRewriting(directory: string): boolean {
  return isLocked(join(directory, LOCK))
}

/** Runs `work` as the only one that writes copies of the tables. */
export async function rewriting<T>(directory: string, work: () => Promise<T>, options?: AbortOptions): Promise<T> {
  const lock = new FileLock(join(directory, LOCK))
  try {
    for (let tries = 1; !lock.tryLock(); tries++) {
      if (tries === TRIES) throw new HashloomError('ERR_BUSY', `the tables of ${directory} are already being rewritten`)
      await setTimeout(10, undefined, { signal: options?.signal })
    }
    return await work()
  } finally {
    lock.close()
  }
}
