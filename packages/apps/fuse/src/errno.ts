import { constants } from 'node:os'

type Name = keyof typeof constants.errno

const NAMES: Readonly<Record<string, Name>> = {
  ERR_BLOCKED: 'EPERM',
  ERR_CONFLICT: 'EAGAIN',
  ERR_DECRYPT: 'EACCES',
  ERR_DENIED: 'EACCES',
  ERR_DISK_FULL: 'ENOSPC',
  ERR_EXISTS: 'EEXIST',
  ERR_INVALID: 'EINVAL',
  ERR_LIMIT: 'ENAMETOOLONG',
  ERR_NOT_DIRECTORY: 'ENOTDIR',
  ERR_NOT_EMPTY: 'ENOTEMPTY',
  ERR_NOT_FILE: 'EISDIR',
  ERR_NOT_FOUND: 'ENOENT',
  ERR_OTHER_VOLUME: 'EXDEV',
  ERR_QUOTA: 'EDQUOT',
  ERR_READ_ONLY: 'EROFS',
  ERR_TIMEOUT: 'ETIMEDOUT',
}

/** A failure of which the calling program needs nothing but the number. */
export class Errno {
  readonly code: Name

  constructor(code: Name) {
    this.code = code
  }
}

export function errnoOf(error: unknown): Name {
  const { code = '', name } = (error ?? {}) as { code?: string; name?: string }
  if (name === 'TimeoutError') return 'ETIMEDOUT'
  return NAMES[code] ?? (Object.hasOwn(constants.errno, code) ? (code as Name) : 'EIO')
}
