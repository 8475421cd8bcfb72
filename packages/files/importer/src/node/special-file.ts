import fs from 'node:fs'
import { HashloomError } from '@hashloom/interface'
import { onDisk } from './disk-error.ts'

/** For a pipe, a socket or a device. The words and the letters for the type are Kubo's, since scripts match on them. */
export function specialFileError(disk: string): HashloomError {
  const stats = onDisk(disk, (path) => fs.statSync(path))
  const type = stats.isFIFO() ? 'p' : stats.isSocket() ? 'S' : stats.isCharacterDevice() ? 'Dc' : 'D'
  const permissions = [...'rwxrwxrwx'].map((letter, i) => (stats.mode & (0o400 >> i) ? letter : '-')).join('')
  const name = JSON.stringify(disk).slice(1, -1)
  return new HashloomError('ERR_INVALID', `unrecognized file type for ${name}: ${type}${permissions}`)
}
