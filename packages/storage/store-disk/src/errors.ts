import { HashloomError, hasCode, messageOf } from '@hashloom/interface'

/** ENOSPC and EDQUOT, which LMDB reports as numbers. */
const FULL: readonly unknown[] = ['ENOSPC', 'EDQUOT', 28, 122]
const DENIED = ['EACCES', 'EPERM', 'EROFS']

/** Gives an error of the file system or of LMDB a code, and a message that names the repository. */
export function storageError(error: unknown, directory: string): unknown {
  if (error instanceof HashloomError || !(error instanceof Error)) return error
  const { code, syscall } = error as NodeJS.ErrnoException
  const options = { cause: error }
  if (FULL.includes(code) || /No space left on device/.test(error.message)) {
    return new HashloomError('ERR_DISK_FULL', `no space is left on the disk that holds ${directory}`, options)
  }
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
