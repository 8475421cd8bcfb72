import type { DriveApi, DriveEdit } from '@hashloom/drive'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { Drive } from '../api/databases.ts'

const BATCH = 2000

/** Copies by content, since the files have to be encrypted, or decrypted, on the way. */
export async function copyFiles(source: DriveApi, target: Drive, options: AbortOptions): Promise<void> {
  for await (const _ of target.ls('/', options)) {
    throw new HashloomError('ERR_EXISTS', `${target.address} has files already; copy to another name, or drop it first`)
  }
  const [conflict] = await source.conflicts(options)
  if (conflict) {
    throw new HashloomError(
      'ERR_INVALID',
      `${JSON.stringify(conflict.path)} is in conflict; resolve that before the copy`,
    )
  }
  const edits: DriveEdit[] = []
  for await (const { path, versions } of source.versions(options)) {
    const version = versions[0]!
    if (version.type === 'directory') edits.push({ op: 'mkdir', path })
    else if (version.target !== undefined) edits.push({ op: 'symlink', path, target: version.target })
    else edits.push({ op: 'write', path, content: source.read(version, options) })
    if (edits.length >= BATCH) await target.batch(edits.splice(0), options)
  }
  await target.batch(edits, options)
}
