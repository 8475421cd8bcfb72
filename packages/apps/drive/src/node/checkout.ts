import * as fs from 'node:fs'
import { join } from 'node:path'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'
import { inParallel } from '@hashloom/tasks'
import { ancestorsOf } from '../paths.ts'
import type { DriveChange, Moment } from '../types.ts'
import { checkNoAlias, checkPortable } from './aliases.ts'
import { diskError, placeOf } from './disk.ts'
import { metadataText } from './metadata.ts'
import { replace } from './temporary.ts'
import type { FolderDrive, FolderOptions } from './types.ts'

/** Writes the drive as it was into a folder that is new or empty. The folder does not become the drive's. */
export async function checkOutFolder(
  drive: FolderDrive,
  path: string,
  moment: Moment,
  { onEvent, signal }: Pick<FolderOptions, 'onEvent' | 'signal'> = {},
): Promise<void> {
  if (fs.existsSync(path) && (!fs.statSync(path).isDirectory() || fs.readdirSync(path).length > 0)) {
    throw new HashloomError(
      'ERR_EXISTS',
      `the past is written only into a new or empty folder, and ${JSON.stringify(path)} is not one`,
    )
  }
  const versions = (await drive.diff('/', null, moment, { signal })).map(({ to }) => to!)
  if (versions.length === 0) throw new HashloomError('ERR_NOT_FOUND', 'the drive was empty at that moment')
  makeDirectories(path)

  async function write(version: DriveChange, options: AbortOptions): Promise<void> {
    const inner = version.path.slice(1)
    try {
      checkPortable(inner)
      for (const each of [...ancestorsOf(inner), inner]) checkNoAlias(join(path, each), () => true)
      if (version.cid === undefined) {
        const place = placeOf(path, inner, true)
        if (place !== undefined) fs.mkdirSync(place, { recursive: true, mode: (version.mode ?? 0o777) | 0o700 })
      } else {
        const bytes = (): AsyncIterable<Uint8Array> => drive.read(version, options)
        const metadata = metadataText(version)
        const stamp = await replace(path, inner, {
          content: version,
          bytes,
          over: undefined,
          permissions: undefined,
          metadata,
        })
        if (stamp === undefined) throw new HashloomError('ERR_EXISTS', 'something else is in its place')
      }
      onEvent?.({ direction: 'pull', kind: 'added', path: version.cid === undefined ? `${inner}/` : inner })
    } catch (cause) {
      signal?.throwIfAborted()
      const error = diskError(join(path, inner), cause)
      if (onEvent === undefined || error.code === 'ERR_DISK_FULL') throw error
      onEvent({ direction: 'pull', kind: 'failed', path: inner, error })
    }
  }

  for (const version of versions) if (version.cid === undefined) await write(version, { signal })
  await inParallel(
    versions.filter(({ cid }) => cid !== undefined),
    write,
    { signal },
  )
}
