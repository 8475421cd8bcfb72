// Many disks take two names for one: by case, by Unicode form, or by dropping a final dot. A file that is written under
// such a name is listed under another, and the next push would take it for removed.
import * as fs from 'node:fs'
import { basename, dirname } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { lstat } from './disk.ts'

/** What Windows forbids in a name, and the names of its devices. */
const NOT_ON_WINDOWS = /[<>:"\\|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/iu

export function folded(path: string): string {
  return path
    .normalize('NFC')
    .toLowerCase()
    .toUpperCase()
    .replace(/[. ]+(?=\/|$)/g, '')
}

export function checkPortable(path: string): void {
  if (process.platform === 'win32' && path.split('/').some((name) => NOT_ON_WINDOWS.test(name))) {
    throw new HashloomError(
      'ERR_INVALID',
      `Windows cannot store the name ${JSON.stringify(path)}; rename it where it is`,
    )
  }
}

/** Throws if something answers to the name of `place`, but is listed under another. `isOther` says which are paths of their own. */
export function checkNoAlias(place: string, isOther: (name: string) => boolean): void {
  if (lstat(place) === undefined) return
  const [name, names] = [basename(place), fs.readdirSync(dirname(place))]
  if (names.includes(name)) return
  const twin = names.find((each) => folded(each) === folded(name))
  // A disk that stores every name in one Unicode form lists this very file so.
  if (twin?.normalize('NFC') === name.normalize('NFC') && !isOther(twin)) return
  const other = twin === undefined ? 'another name' : JSON.stringify(twin)
  throw new HashloomError(
    'ERR_EXISTS',
    `this disk takes ${JSON.stringify(name)} for ${other}, so it is left out here; rename one of them on another machine`,
  )
}

/** Takes back a file or an empty directory that has just been made, and throws, if the disk has given it another name. */
export function checkNotAltered(place: string): void {
  const name = basename(place)
  if (!NOT_ON_WINDOWS.test(name)) return
  if (fs.readdirSync(dirname(place)).some((each) => each.normalize('NFC') === name.normalize('NFC'))) return
  if (lstat(place)?.isDirectory()) fs.rmdirSync(place)
  else fs.rmSync(place, { force: true })
  throw new HashloomError(
    'ERR_INVALID',
    `this disk cannot store the name ${JSON.stringify(name)}; rename it on another machine`,
  )
}
