import { type Access, capabilitiesAccess, ipfsAccess, orbitdbAccess } from '@hashloom/access'
import { memoryRepository } from '@hashloom/blockstore'
import { createDatabases, type Database, type DatabasesOptions, type OpenOptions } from '@hashloom/database'
import { checkDatabases, type DatabaseProblem } from '@hashloom/database/admin'
import { createEntry, type EntryInput } from '@hashloom/entry'
import { createIdentity } from '@hashloom/identity'
import type { Encryption, Entry, Replica, Repository, SigningIdentity, StoreType } from '@hashloom/interface'
import { compactRows } from '@hashloom/log/compact'
import { membersAccess } from '@hashloom/members'
import { counter, type DocumentsOptions, documents, events, feed, keyvalue } from '@hashloom/stores'
import { onTestFinished } from 'vitest'
import { seededBytes } from './random.ts'
import { collect } from './streams.ts'

export interface TestPeer {
  readonly id: string
  readonly identity: SigningIdentity
  readonly repository: Repository
  readonly databases: ReturnType<typeof createDatabases>
  open<Api extends object>(
    type: StoreType<Api>,
    target: string,
    options?: OpenOptions & DocumentsOptions,
  ): Promise<Database<Api, Access>>
}

/** The same name always gives the same keys. */
export function testIdentity(name: string, device = ''): Promise<SigningIdentity> {
  return createIdentity({
    rootKey: seededBytes(32, `root ${name}`),
    signingKey: seededBytes(32, `sign ${name}${device}`),
  })
}

/** Databases with all shipped types and controllers, in memory unless a repository is given, closed when the test ends. */
export async function testPeer(
  who: string | SigningIdentity = 'alice',
  options: Partial<DatabasesOptions> = {},
): Promise<TestPeer> {
  const identity = typeof who === 'string' ? await testIdentity(who) : who
  const repository = options.repository ?? memoryRepository()
  const databases = createDatabases({
    identity,
    storeTypes: [events, feed, keyvalue, documents, counter],
    accessControllers: [ipfsAccess, orbitdbAccess, capabilitiesAccess, membersAccess],
    rowFormat: compactRows,
    ...options,
    repository,
  })
  onTestFinished(() => databases.close())
  const open = (type: StoreType, target: string, given?: OpenOptions): Promise<never> =>
    databases.open(target, { ...given, type }) as Promise<never>
  return { id: identity.id, identity, repository, databases, open }
}

/** What a check of the indexes against the entries finds. */
export function indexProblems({
  repository,
  databases,
}: Pick<TestPeer, 'repository' | 'databases'>): Promise<DatabaseProblem[]> {
  return collect(checkDatabases(repository, databases))
}

/** The blocks that `from` has and a replica with `heads` lacks. */
export async function blocksOf(from: { log: Replica }, heads: readonly string[] = []): Promise<Uint8Array[]> {
  return (await collect(from.log.blocksSince(heads))).map(({ bytes }) => bytes)
}

/** Gives `to` all that `from` has. */
export async function send(from: { log: Replica }, to: { log: Replica }): ReturnType<Replica['ingest']> {
  return to.log.ingest(await blocksOf(from, await to.log.heads()))
}

/** An entry made without any of a database's own checks, as another program could. */
export function craft(
  identity: SigningIdentity,
  id: string,
  parents: readonly { readonly hash: string; readonly clock: { readonly time: number } }[],
  payload: unknown,
  { encryption, ...overrides }: Partial<EntryInput> & { encryption?: Encryption } = {},
): Promise<Entry> {
  const time = Math.max(0, ...parents.map(({ clock }) => clock.time)) + 1
  return createEntry(identity, { id, time, next: parents.map(({ hash }) => hash), payload, ...overrides }, encryption)
}
