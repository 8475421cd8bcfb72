import type { Access } from '@hashloom/access'
import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import type { Database, OpenOptions } from '@hashloom/database'
import { type DriveApi, driveType } from '@hashloom/drive'
import { type ImportEntry, type ImportOptions, importEntries } from '@hashloom/importer'
import type { Repository, SigningIdentity } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { send, testPeer } from '#testing/databases.ts'
import { collect, collectText } from '#testing/streams.ts'

export interface Replica {
  readonly drive: Database<DriveApi, Access>
  readonly repository: Repository
  readonly fetched: CID[]
  readonly id: string
  readonly identity: SigningIdentity
  /** Drops the drive, and makes it again with these entries and no others. */
  restore(blocks: readonly Uint8Array[]): Promise<Replica>
}

/** Replicas of one drive. Entries travel only by `heal` and `send`; content is fetched from whoever has it. */
export async function replicas(count: number, options: OpenOptions = {}) {
  const repositories: Repository[] = Array.from({ length: count }, memoryRepository)
  const made: Replica[] = []
  for (const [index, repository] of repositories.entries()) {
    const fetched: CID[] = []
    async function get(cid: CID): Promise<Uint8Array> {
      for (const other of repositories) {
        if ((await repository.blocks.has(cid)) || !(await other.blocks.has(cid))) continue
        fetched.push(cid)
        await repository.blocks.put(cid, await other.blocks.get(cid))
      }
      return repository.blocks.get(cid)
    }
    const peer = await testPeer(`peer ${index}`, { repository })
    const write = options.access === undefined ? ['*'] : [made[0]?.id ?? peer.id]
    const type = driveType({ repository, session: () => ({ get, close() {} }) })
    async function open(blocks: readonly Uint8Array[]): Promise<Replica> {
      const drive = await peer.open(type, 'shared', { write, ...options })
      if (blocks.length > 0) await drive.log.ingest(blocks)
      const restore: Replica['restore'] = (others) => drive.drop().then(() => open(others))
      return { drive, repository, fetched, id: peer.id, identity: peer.identity, restore }
    }
    made.push(await open([]))
  }
  return made as [Replica, Replica, Replica]
}

export async function heal(...peers: { drive: Parameters<typeof send>[0] }[]) {
  for (const peer of peers) await send(peer.drive, peers[0]!.drive)
  for (const peer of peers) await send(peers[0]!.drive, peer.drive)
}

/** Path → text of a file, `-> target` of a symlink, or null for a directory. */
export type Listing = Record<string, string | null>

export async function listing(drive: DriveApi): Promise<Listing> {
  const found: Listing = {}
  for (const { path, type, target } of await collect(drive.ls('/', { recursive: true }))) {
    found[path] = type === 'file' ? await collectText(drive.read(path)) : type === 'symlink' ? `-> ${target}` : null
  }
  return found
}

export async function conflicts(drive: DriveApi): Promise<Record<string, (string | null)[]>> {
  const found: Record<string, (string | null)[]> = {}
  for (const { path, versions } of await drive.conflicts()) {
    found[path] = await Promise.all(
      versions.map((version) => (version.type === 'file' ? collectText(drive.read(version)) : null)),
    )
  }
  return found
}

/** What a fresh import of the tree gives. */
export async function importedRoot(tree: Listing, options?: ImportOptions): Promise<string> {
  const entries = Object.entries(tree).map(([inner, text]): ImportEntry => {
    const path = `top${inner}`
    return text === null ? { path } : text.startsWith('-> ') ? { path, target: text.slice(3) } : { path, content: text }
  })
  return String((await collect(importEntries(memoryBlockstore(), [{ path: 'top' }, ...entries], options))).at(-1)!.cid)
}
