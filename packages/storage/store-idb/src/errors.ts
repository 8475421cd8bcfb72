import { type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'

/** Chromium names a full disk only in its messages. It gives no reason for a large value that it could not write. */
const NO_SPACE = /FILE_ERROR_NO_SPACE|disk (is )?full|full disk|Failed to write blobs \(IOError\)/i

/** Whether the browser's error is about the disk itself, and not about the site's quota. */
export function isDiskFull(cause: unknown): boolean {
  return NO_SPACE.test(messageOf(cause))
}

export function repositoryError(name: string, code: ErrorCode, text: string, cause?: unknown): HashloomError {
  return new HashloomError(code, `the repository ${JSON.stringify(name)} ${text}`, { cause })
}

/** What an error of IndexedDB means to the user of the repository `name`. */
export function explain(name: string, cause: unknown): HashloomError {
  if (cause instanceof HashloomError) return cause
  const fail = (code: ErrorCode, text: string): HashloomError => repositoryError(name, code, text, cause)
  if (isDiskFull(cause)) {
    return fail('ERR_DISK_FULL', 'cannot write to the disk; earlier writes are safe. Free some space on this device')
  }
  switch ((cause as Error | null)?.name) {
    case 'QuotaExceededError':
      return fail(
        'ERR_DISK_FULL',
        "is over the browser's storage quota; this write was not stored, and earlier ones are safe",
      )
    case 'VersionError':
      return fail('ERR_VERSION', 'was written by a newer version of Hashloom; reload the page, or upgrade')
    case 'SecurityError':
      return fail('ERR_DENIED', 'cannot be opened, because the browser blocks storage for this page; allow site data')
    default:
      return fail('ERR_IO', `met an error in IndexedDB: ${messageOf(cause)}`)
  }
}
