import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { freeSpace } from './space/free-space.ts'

/** With ENOSPC and EDQUOT as numbers, which is how LMDB reports them. */
const FULL: readonly unknown[] = ['ERR_DISK_FULL', 'ENOSPC', 'EDQUOT', 28, 122]
const DENIED = ['EACCES', 'EPERM', 'EROFS']
/** LMDB reports a write that the disk took only in part as an input/output error. */
const SHORT_WRITE = { code: 5, message: /^Input\/output error/, freeBelow: 1 << 20 }

export function isDiskFull(error: unknown, directory: string): boolean {
  if (!(error instanceof Error)) return false
  const { code } = error as { code?: unknown }
  if (FULL.includes(code) || /No space left on device|Disk quota exceeded/.test(error.message)) return true
  const short = code === SHORT_WRITE.code || SHORT_WRITE.message.test(error.message)
  return short && freeSpace(directory) < SHORT_WRITE.freeBelow
}

export function diskFull(directory: string, cause?: unknown): HashloomError {
  const advice =
    'remove pins, files or databases and collect garbage, which works on a full disk, or make room beside it'
  return new HashloomError('ERR_DISK_FULL', `no space is left on the disk that holds ${directory}; ${advice}`, {
    cause,
  })
}

/** Gives an error of the file system or of LMDB a code, and a message that names the repository. */
export function storageError(error: unknown, directory: string): unknown {
  if (error instanceof HashloomError || !(error instanceof Error)) return error
  const { code, syscall } = error as NodeJS.ErrnoException
  const options = { cause: error }
  if (isDiskFull(error, directory)) return diskFull(directory, error)
  if (DENIED.some((denied) => hasCode(error, denied))) {
    return new HashloomError('ERR_DENIED', `cannot use the repository ${directory}: ${error.message}`, options)
  }
  if (/MDB_(INVALID|CORRUPTED|PAGE_NOTFOUND)/.test(error.message)) {
    return new HashloomError('ERR_CORRUPT', `the repository ${directory} is damaged: ${error.message}`, options)
  }
  if (syscall === undefined && typeof code !== 'number') return error
  return new HashloomError('ERR_IO', `cannot use the repository ${directory}: ${messageOf(error)}`, options)
}

/** For a data table that ends at record `base`, beside a journal that starts later. */
export function outdatedTable(directory: string, journal: string, base: number): HashloomError {
  const otherwise = base > 0 ? `, or delete ${journal} to give up the later writes` : ''
  return new HashloomError(
    'ERR_CORRUPT',
    `data.mdb is damaged, or older than ${journal}. Restore all of ${directory} from a backup${otherwise}`,
  )
}
