import { HashloomError } from '@hashloom/interface'
import type { Metadata, Mtime } from '@hashloom/unixfs'

/** Mode and mtime as a caller gives them. */
export interface MetadataOptions {
  /** Only the low 12 bits are kept, so the `mode` of `fs.stat` will do. 0 is the same as none. */
  readonly mode?: number | undefined
  /** The time of the last change. Only `{ secs, nsecs }` can be finer than a millisecond. */
  readonly mtime?: Date | Mtime | undefined
}

/** Checks `given`, and returns it as it will be stored, with no key for what is absent. */
export function toMetadata({ mode, mtime }: MetadataOptions): Metadata {
  const metadata: { mode?: number; mtime?: Mtime } = {}
  if (mode !== undefined) {
    if (!Number.isInteger(mode) || mode < 0 || mode > 0xffffffff) {
      throw new HashloomError('ERR_INVALID', `a mode is a number such as 0o644, not ${JSON.stringify(mode)}`)
    }
    if (mode & 0o7777) metadata.mode = mode & 0o7777
  }
  if (mtime !== undefined) metadata.mtime = toMtime(mtime)
  return metadata
}

export function hasMetadata({ mode, mtime }: Metadata): boolean {
  return mode !== undefined || mtime !== undefined
}

function toMtime(time: Date | Mtime): Mtime {
  const { secs, nsecs = 0 } = time instanceof Date ? fromMilliseconds(time.getTime()) : { ...time }
  if (!Number.isSafeInteger(secs) || !Number.isInteger(nsecs) || nsecs < 0 || nsecs >= 1e9) {
    throw new HashloomError(
      'ERR_INVALID',
      `an mtime is a Date, or whole secs with nsecs from 0 to 999999999, not ${JSON.stringify(time)}`,
    )
  }
  return { secs, nsecs }
}

function fromMilliseconds(time: number): Mtime {
  const secs = Math.floor(time / 1000)
  return { secs, nsecs: (time - secs * 1000) * 1e6 }
}
