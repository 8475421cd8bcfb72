import { diskPath } from '@hashloom/filenames/node'
import { type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'

const KNOWN: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  ENOENT: ['ERR_NOT_FOUND', 'no such file or directory'],
  ENOTDIR: ['ERR_NOT_FOUND', 'not a directory'],
  EACCES: ['ERR_DENIED', 'permission denied'],
  EPERM: ['ERR_DENIED', 'permission denied'],
  EISDIR: ['ERR_INVALID', 'it is a directory'],
  ELOOP: ['ERR_INVALID', 'too many levels of symbolic links'],
}

export function diskError(path: string, cause: unknown): HashloomError {
  if (cause instanceof HashloomError) return cause
  const [code, reason] = KNOWN[(cause as NodeJS.ErrnoException).code ?? ''] ?? ['ERR_IO', messageOf(cause)]
  return new HashloomError(code, `cannot read ${JSON.stringify(path)}: ${reason}`, { cause })
}

/** Makes a call of `fs` on `path`, which need not be UTF-8. */
export function onDisk<T>(path: string, call: (path: string | Buffer) => T): T {
  try {
    return call(diskPath(path))
  } catch (cause) {
    throw diskError(path, cause)
  }
}
