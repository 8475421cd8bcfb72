import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { type MirrorSetting, MODES } from '../../config/mirrors.ts'
import type { OptionsOf } from '../../definition.ts'
import { escapeName } from '../../text.ts'

/** A folder remembers these. */
export const FOLDER_SETTINGS = {
  metadata: { type: 'boolean', help: 'Carry permissions and modification times' },
  gitignore: { type: 'boolean', help: 'Obey .gitignore files, as well as .hashloomignore' },
  only: { type: 'strings', help: 'Sync only this directory of the drive; may be repeated. "/" is all' },
} as const

export const MODE_OPTION = {
  mode: { type: 'string', help: 'two-way, which is the default, send-only or receive-only' },
} as const

export function modeOf({ mode }: OptionsOf<typeof MODE_OPTION>): MirrorSetting['Mode'] {
  const found = MODES.find((each) => each === mode)
  if (found !== undefined || mode === undefined) return found
  throw new HashloomError('ERR_INVALID', `option "mode" takes ${MODES.join(', ')}, not ${JSON.stringify(mode)}`)
}

export function realOrGiven(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return resolve(path)
  }
}

export function bulkyNote(path: string): string {
  const name = path.split('/').at(-1)
  const advice = `put the line "${name}" in a file .hashloomignore at the top of the folder`
  return `Note: ${escapeName(path)} is synced too. To leave it out, ${advice}${name === '.git' ? '' : ', or use --gitignore'}.\n`
}
