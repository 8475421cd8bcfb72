import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import type { DenylistFolders } from '@hashloom/denylist/node'
import type { Log } from '../log.ts'

/** Where the format says that lists are, and then the repository's own folder for them. */
function denylistFolders(directory: string): string[] {
  const user = process.env.XDG_CONFIG_HOME || join(homedir(), '.config')
  return ['/etc/ipfs', join(user, 'ipfs'), directory].map((folder) => join(folder, 'denylists'))
}

/** With `always`, as for a daemon, also while there is no such folder yet. */
export async function openFolders(directory: string, log: Log, always: boolean): Promise<DenylistFolders | undefined> {
  const folders = denylistFolders(directory)
  if (!always && !folders.some(existsSync)) return undefined
  const { openDenylists } = await import('@hashloom/denylist/node')
  return openDenylists(folders, {
    onProblem: (error) => log.write('denylist', 'error', error.message),
    onLoad: (path, rules) => log.write('denylist', 'info', `${path} has ${rules} rules`, { path, rules }),
  })
}
