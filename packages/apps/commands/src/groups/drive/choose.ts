import { existsSync, readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { type SyncedFolder, syncedFolders } from '@hashloom/drive/node'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { escapeName } from '../../text.ts'
import { type Drive, drivesNamed } from './open.ts'

// A folder that has no drive yet, and is given none, takes the drive of its own name. Many folders are called "docs",
// so that holds only for a drive that no other folder has used: else a push would publish private files.

export interface NewFolder {
  /** Its absolute path. */
  readonly root: string
  /** All that the repository remembers. */
  readonly folders: readonly SyncedFolder[]
  /** It is empty or missing, and is being pulled, so it has nothing to publish. */
  readonly onlyReceives: boolean
}

export async function newFolder(
  node: HashloomNode,
  root: string,
  pushes: boolean,
  options: AbortOptions,
): Promise<NewFolder> {
  const folders = await syncedFolders(node.repository, root, options)
  return { root, folders, onlyReceives: !pushes && (!existsSync(root) || readdirSync(root).length === 0) }
}

/** A folder that was moved is no stranger to its drive. */
function mayJoin({ folders, onlyReceives }: NewFolder, address: string): boolean {
  return onlyReceives || folders.some((folder) => folder.relation === 'same' && folder.address === address)
}

function nameTaken({ root }: NewFolder, by: string): HashloomError {
  const name = basename(root)
  const advice = `to share files with it, add --drive=${name}; to keep this folder apart, add --drive=<another name> --create`
  return new HashloomError('ERR_EXISTS', `the drive ${JSON.stringify(name)} is in use by ${by}; ${advice}`)
}

/** Refuses the drive of the folder's name if another folder of this repository has used it. */
export async function checkUnusedHere(node: HashloomNode, folder: NewFolder, create: boolean): Promise<void> {
  const name = basename(folder.root)
  const named = await drivesNamed(node, name)
  // A drive that was dropped comes back with the same address, which its folders still remember.
  const address = named[0] ?? (create ? await node.databases.address(name, { type: 'drive' }) : undefined)
  if (address === undefined || named.length > 1 || mayJoin(folder, address)) return
  const user = folder.folders.find((each) => each.address === address || each.former.includes(address))
  if (user !== undefined) throw nameTaken(folder, `the folder ${JSON.stringify(user.path)}`)
}

/** Refuses it if it holds another writer's files. Their folders are on other machines, so nothing here names them. */
export async function checkUnusedElsewhere(
  node: HashloomNode,
  folder: NewFolder,
  drive: Drive,
  options: AbortOptions,
): Promise<void> {
  if (mayJoin(folder, drive.address)) return
  for await (const { versions } of drive.versions(options)) {
    if (versions.some((version) => version.type !== 'directory' && version.author !== node.identity.id))
      throw nameTaken(folder, 'another writer')
  }
}

/** What to tell a user who probably meant another drive than the one with this address. */
export function otherDriveNote({ root, folders }: NewFolder, address: string | undefined): string | undefined {
  const related = (relation: SyncedFolder['relation']): SyncedFolder | undefined =>
    folders.findLast((folder) => folder.relation === relation)
  const [renamed, above] = [related('same'), related('above')]
  const other = renamed ?? above
  if (other === undefined || other.address === address) return undefined
  const [here, there] = [escapeName(root), escapeName(other.path)]
  const start = address === undefined ? '' : `Starting a new drive for ${here}. `
  return renamed
    ? `${start}This folder was renamed from ${there}; to go on with the drive that it had, add --drive=${other.address}\n`
    : `${start}This folder is inside ${there}, which has a drive of its own; to sync that, name that folder\n`
}
