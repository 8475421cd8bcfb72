import { decodeValue, entryVerifier, hashToCid } from '@hashloom/entry'
import { identityResolver } from '@hashloom/identity'
import {
  type AbortOptions,
  type AccessControllerType,
  type BlockReader,
  type BlockSession,
  HashloomError,
  type IdentityVerifier,
  type Lease,
  type Located,
  type Replicator,
  type Repository,
  type SigningIdentity,
  type StoreType,
  type UniqueControllerType,
} from '@hashloom/interface'
import { checkedBlock, dropLog, type RowFormat } from '@hashloom/log/stored'
import type { CollectOptions } from '@hashloom/pins'
import type { CID } from 'multiformats/cid'
import { createHandle, type Handle } from './handles/handle.ts'
import type { Author } from './handles/orbitdb.ts'
import { meantAsAddress, parseAddress } from './manifest/address.ts'
import { ambiguous, catalogRecord, catalogRecords, catalogRemovals, type DatabaseInfo } from './manifest/catalog.ts'
import { accessOf, decodeManifest, draftDatabase } from './manifest/manifest.ts'
import type { AddressOptions, OpenOptions } from './open-options.ts'
import { connect, type Shared, withBlocks } from './opening/connect.ts'
import { checkOptions, checkProtections, checkUnique } from './opening/options.ts'
import { Pool } from './opening/pool.ts'
import { Registry } from './opening/registry.ts'
import { sessionsOf } from './opening/sessions.ts'
import type { Database, Snapshots } from './types.ts'

/** What `createDatabases` takes. */
export interface DatabasesOptions {
  /** Where entries and indexes are stored. Several processes may share it. */
  readonly repository: Repository
  /** Who signs writes. A function is called for each. */
  readonly identity: SigningIdentity | (() => Promise<SigningIdentity>)
  /** Beside a function as `identity`: who it would give now, for `db.identity`. */
  readonly author?: (() => Author) | undefined
  /** The kinds of database that can be opened by name, such as `keyvalue` of `@hashloom/stores`. */
  readonly storeTypes: readonly StoreType[]
  /** Those that a manifest may name. A new database needs `ipfs`, unless its `access` option names another. */
  readonly accessControllers: readonly AccessControllerType[]
  /** Types of identity to accept beside `publickey`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
  /** Finds `root` and the blocks that go with it, in the repository or else at peers. Each is hashed before use. */
  readonly session?: ((root: CID) => BlockSession) | undefined
  /** The same for the private database `scope`: it asks only members, and stores in that scope. By default nothing is fetched. */
  readonly scopedSession?: ((root: CID, scope: string) => BlockSession) | undefined
  /**
   * Brings what a local write links to into a lease, so that a collection that is running spares it. By default only
   * the linked blocks themselves are; `holdStored` of `@hashloom/database/admin` follows their links too.
   */
  readonly holdLinks?: ((lease: Lease, links: readonly CID[], options: AbortOptions) => Promise<unknown>) | undefined
  /** The codecs and hashers by which links are followed, and what is being read, when a compaction deletes blocks. */
  readonly collecting?: Omit<CollectOptions, 'signal'> | undefined
  /** With `compactRows` of `@hashloom/log/compact`, a database that OrbitDB cannot open takes far less space. */
  readonly rowFormat?: RowFormat | undefined
  /** With `wasmVerifier` of `@hashloom/secp256k1-wasm`, a browser checks signatures faster, and off the page's thread. */
  readonly batchVerifier?: Parameters<typeof entryVerifier>[1] | undefined
  /** Replicates each database while it is open: what `createReplicator` of `@hashloom/sync` gives. */
  readonly replicator?: Replicator | undefined
  /** Loads what takes snapshots, when the first is asked for: `() => import('@hashloom/snapshot')`. */
  readonly snapshots?: (() => Promise<Snapshots>) | undefined
  /** The bytes that each database may hold of entries that wait for an ancestor. The default is 1 GiB. */
  readonly stagingQuota?: number | undefined
}

/** The databases of one repository. */
export interface Databases {
  /** Opens a database by its address, or by its name and the options that decide the address. */
  open<Api extends object = object>(
    nameOrAddress: string,
    options?: OpenOptions & { readonly type?: string | StoreType<Api> | undefined },
  ): Promise<Database<Api>>
  /** The address that `open` would give. It stores nothing. */
  address(name: string, options: AddressOptions): Promise<string>
  /** Whether the database is private, going by its manifest and access list in `blocks`. It stores nothing. */
  isPrivate?(address: string, blocks: BlockReader): Promise<boolean>
  /** Those in this repository, by name. */
  list(options?: AbortOptions): Promise<DatabaseInfo[]>
  /** The one with this address, if it is in this repository. */
  find?(address: string): Promise<DatabaseInfo | undefined>
  /** As `db.drop()`, with no need for the store type or a key. */
  drop(address: string): Promise<void>
  /** Closes every open database. The repository stays open. */
  close(): Promise<void>
}

function absent(name: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `there is no database ${JSON.stringify(name)} in this repository`)
}

/** Opens, lists and drops the databases of a repository, with the store types and access controllers that it is given. */
export function createDatabases(options: DatabasesOptions): Databases {
  const { repository, replicator, holdLinks, stagingQuota } = options
  if (stagingQuota !== undefined && !(stagingQuota >= 0))
    throw new HashloomError('ERR_INVALID', 'stagingQuota is a number of bytes')
  const types = new Registry('a store type', 'storeTypes', options.storeTypes)
  const controllers = new Registry<UniqueControllerType>(
    'an access controller',
    'accessControllers',
    options.accessControllers,
  )
  const identities = identityResolver(repository.blocks, { identityProviders: options.identityProviders })
  const verifier = entryVerifier(identities, options.batchVerifier)
  const logOptions = {
    identities,
    verifier,
    holdLinks,
    collecting: options.collecting,
    rowFormat: options.rowFormat,
    staging: { quota: stagingQuota },
  }
  const pool = new Pool()
  const shared: Shared = { repository, logOptions, pool, types, controllers, signer }
  const handles = new Set<Handle>()
  /** Opens that are under way, and what ends each. */
  const opening = new Map<Promise<unknown>, AbortController>()
  let closed: Promise<void> | undefined

  function checkOpen(): void {
    if (closed) throw new HashloomError('ERR_CLOSED', 'the databases are closed')
  }

  function signer({ identity }: AddressOptions): () => Promise<SigningIdentity> {
    const given = identity ?? options.identity
    return typeof given === 'function' ? given : async () => given
  }

  async function draft(name: string, given: OpenOptions): Promise<Located> {
    const type = types.resolve(given.type ?? 'events')
    checkProtections(given, type)
    const access = controllers.resolve(given.access ?? 'ipfs')
    const find = async ({ type: access, locate }: UniqueControllerType, create = false): Promise<Located | undefined> =>
      locate?.({
        repository,
        name,
        type: type.type,
        access,
        identity: await signer(given)(),
        options: { ...given },
        create,
      })
    if (access.locate) {
      checkUnique(JSON.stringify(name), access, access, given)
      return (await find(access, given.create !== false)) ?? Promise.reject(absent(name))
    }
    if (given.public === false)
      throw new HashloomError('ERR_INVALID', "only access: 'members' keeps a database from readers")
    const write = given.write ?? [(await signer(given)()).id]
    const drafted = await draftDatabase({ name, type: type.type, access, meta: given.meta, write })
    if (given.access || given.write || (await catalogRecord(repository.datastore, drafted.address))) return drafted
    // Somebody who forgets `access` must not get an open database in place of their private one.
    for (const other of controllers.all()) {
      const found = await find(other)
      if (found) return found
    }
    return drafted
  }

  async function locate(target: string, given: OpenOptions): Promise<Located> {
    if (typeof target === 'string' && meantAsAddress(target)) return { address: parseAddress(target).path, blocks: [] }
    if ([given.type, given.write, given.access, given.meta].some((option) => option !== undefined)) {
      return draft(target, given)
    }
    const named = (await list()).filter(({ name }) => name === target).map(({ address }) => address)
    if (named.length < 2) return named.length === 1 ? { address: named[0]!, blocks: [] } : draft(target, given)
    throw ambiguous(target, named)
  }

  async function open(target: string, given: OpenOptions): Promise<Database> {
    checkOptions(given)
    const { address, blocks: drafted, done } = await locate(target, given)
    if (given.create === false && (await catalogRecord(repository.datastore, address)) === undefined)
      throw absent(target)
    const found = (await sessionsOf(repository, address, options))(hashToCid(parseAddress(address).hash))
    const connection = await connect(shared, address, given, withBlocks(found, drafted)).finally(() => found.close())
    let handle: Handle | undefined
    const release = (): Promise<void> => {
      handles.delete(handle!)
      return connection.release()
    }
    try {
      await done?.()
      const signing = given.identity ?? options.identity
      handle = await createHandle({
        ...connection,
        session: await sessionsOf(repository, address, options),
        release,
        snapshots: options.snapshots,
        drop: () => drop(address),
        author: () => (typeof signing === 'function' ? options.author?.() : signing),
        sync: connection.opened.syncWith(replicator),
      })
      handles.add(handle)
      if (replicator && given.sync !== false) await connection.opened.replicate(replicator)
      return handle.db
    } catch (error) {
      await (handle?.db.close() ?? release())
      throw error
    }
  }

  async function list(abort?: AbortOptions): Promise<DatabaseInfo[]> {
    checkOpen()
    return (await catalogRecords(repository.datastore, abort))
      .filter(({ internal }) => !internal)
      .map(({ address, name, type, access }) => ({ address, name, type, access }))
      .sort((a, b) => (a.name === b.name ? 0 : a.name < b.name ? -1 : 1))
  }

  async function drop(target: string): Promise<void> {
    checkOpen()
    const { path: address } = parseAddress(target)
    const records = await catalogRecords(repository.datastore)
    const record = records.find((record) => record.address === address)
    const user = records.find(({ uses }) => uses.includes(address))
    if (record === undefined) throw new HashloomError('ERR_NOT_FOUND', `${address} is not in this repository`)
    if (user)
      throw new HashloomError('ERR_INVALID', `${address} is the access list of ${user.address}; drop that first`)
    await Promise.all([...handles].filter(({ db }) => db.address === address).map((handle) => handle.dismiss()))
    await pool.exclusive(address, () => dropLog(repository, address, { changes: catalogRemovals(record) }))
    for (const used of records.filter((other) => other.internal && record.uses.includes(other.address))) {
      if (!records.some((other) => other !== record && other.uses.includes(used.address))) await drop(used.address)
    }
  }

  return {
    list,
    find: (address) => catalogRecord(repository.datastore, address),
    drop,
    async isPrivate(address, blocks) {
      const { type, hash } = accessOf(decodeManifest(await checkedBlock(blocks, parseAddress(address).hash), address))
      const access = controllers.resolve(type, address)
      return (
        access.isPrivate?.(decodeValue(await checkedBlock(blocks, hash), { name: `the access list of ${address}` })) ===
        true
      )
    },
    async address(name, given) {
      return (await draft(name, { ...given, create: false })).address
    },
    async open<Api extends object>(target: string, given: OpenOptions = {}) {
      checkOpen()
      given.signal?.throwIfAborted()
      const ended = new AbortController()
      const forward = (): void => ended.abort(given.signal?.reason)
      given.signal?.addEventListener('abort', forward)
      const opened = open(target, { ...given, signal: ended.signal })
      opening.set(opened, ended)
      try {
        return (await opened) as Database<Api>
      } finally {
        opening.delete(opened)
        given.signal?.removeEventListener('abort', forward)
      }
    },
    close() {
      closed ??= (async () => {
        for (const ended of opening.values()) ended.abort(new HashloomError('ERR_CLOSED', 'the databases are closed'))
        await Promise.allSettled(opening.keys())
        const results = await Promise.allSettled([...handles].map(({ db }) => db.close()))
        verifier.close()
        for (const result of results) if (result.status === 'rejected') throw result.reason
      })()
      return closed
    },
  }
}
