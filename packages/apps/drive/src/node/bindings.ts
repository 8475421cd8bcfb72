import { sep } from 'node:path'
import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { AbortOptions, Change, Datastore, Repository } from '@hashloom/interface'
import { identityOf, realPath } from './root.ts'
import type { FolderSettings } from './types.ts'

/** Which drive a folder belongs to. */
export interface Binding extends FolderSettings {
  readonly address: string
  /** Tells this folder from another at the same path, such as the mount point of a disk that is gone. */
  readonly identity: string
  /** Set once the drive has been opened with a key. */
  readonly encrypted?: true
  /** The drives that the folder belonged to before. */
  readonly former?: readonly string[]
}

/** A binding's key is this and the folder's path. The rows of the folder's files add a NUL and their own path. */
export const FOLDERS = 'drive/folder/'

export async function readBinding(
  datastore: Datastore,
  root: string,
  options?: AbortOptions,
): Promise<Binding | undefined> {
  const bytes = await datastore.get(FOLDERS + root, options)
  return bytes && (decodeValue(bytes) as Binding)
}

export function writeBinding(root: string, binding: Binding): Change {
  return { key: FOLDERS + root, value: encodeValue(binding) }
}

/** Every folder of the repository, parents first. It steps over the rows of their files. */
async function allBindings(datastore: Datastore, options?: AbortOptions): Promise<[string, Binding][]> {
  const found: [string, Binding][] = []
  for (let gte: string | undefined = FOLDERS; gte !== undefined; ) {
    const next = datastore.range({ prefix: FOLDERS, gte, limit: 1 }, options)
    gte = undefined
    for await (const { key, value } of next) {
      const [root, file] = key.slice(FOLDERS.length).split('\0') as [string, string?]
      if (file === undefined) found.push([root, decodeValue(value) as Binding])
      gte = `${FOLDERS}${root}\x01`
    }
  }
  return found
}

/** The address of the drive that `folder` was last pushed to or pulled from. */
export async function driveOfFolder(
  repository: Repository,
  folder: string,
  options?: AbortOptions,
): Promise<string | undefined> {
  return (await readBinding(repository.datastore, realPath(folder), options))?.address
}

/** A folder that has been pushed or pulled with a repository. */
export interface SyncedFolder {
  /** Where it was then. */
  readonly path: string
  /** The address of its drive. */
  readonly address: string
  /** The drives that it belonged to before. */
  readonly former: readonly string[]
  /** `same` if it is the folder that was asked about, perhaps since renamed, and `above` if it holds that folder. */
  readonly relation: 'same' | 'above' | 'other'
}

/** All folders that the repository remembers, parents first, and how each is related to `folder`. */
export async function syncedFolders(
  repository: Repository,
  folder: string,
  options?: AbortOptions,
): Promise<SyncedFolder[]> {
  const root = realPath(folder)
  const own = identityOf(root)
  // Inode numbers are used again, so with no time of birth an identity proves nothing.
  const proof = own?.endsWith(' 0') ? undefined : own
  return (await allBindings(repository.datastore, options)).map(([path, { address, identity, former = [] }]) => {
    const above = root.startsWith(path.endsWith(sep) ? path : path + sep)
    return { path, address, former, relation: path === root || identity === proof ? 'same' : above ? 'above' : 'other' }
  })
}
