import { entryVerifier, type HashedBlock, hashToCid } from '@hashloom/entry'
import { identityResolver } from '@hashloom/identity'
import {
  type AbortOptions,
  type AccessControllerType,
  type BlockSession,
  HashloomError,
  type IdentityVerifier,
  type Lease,
  type Replicator,
  type Repository,
  type SigningIdentity,
  type StoreType,
} from '@hashloom/interface'
import { localSession } from '@hashloom/interface/internal'
import { checkProtection } from '@hashloom/protection'
import type { CID } from 'multiformats/cid'
import { meantAsAddress, parseAddress } from './address.ts'
import { catalogRecord, catalogRecords, type DatabaseInfo } from './catalog.ts'
import { Committer } from './committer.ts'
import { connect, type Shared, withBlocks } from './connect.ts'
import type { EngineOptions } from './engine.ts'
import { createHandle } from './handle.ts'
import { erase } from './maintenance.ts'
import { draftDatabase } from './manifest.ts'
import { checkOptions, PROTECTIONS } from './options.ts'
import { Pool } from './pool.ts'
import { Registry } from './registry.ts'
import type { AddressOptions, Database, OpenOptions } from './types.ts'

export interface DatabasesOptions {
  readonly repository: Repository
  /** Who signs writes. A function is called for each. */
  readonly identity: SigningIdentity | (() => Promise<SigningIdentity>)
  readonly storeTypes: readonly StoreType[]
  readonly accessControllers: readonly AccessControllerType[]
  /** Types of identity to accept beside `publickey`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
  /** Finds `root` and the blocks that go with it, in the repository or else at peers. Each is hashed before use. */
  readonly session?: ((root: CID) => BlockSession) | undefined
  /**
   * Brings what a local write links to into a lease, so that a collection that is running spares it. By default only
   * the linked blocks themselves are; `holdStored` of `@hashloom/database/admin` follows their links too.
   */
  readonly holdLinks?: ((lease: Lease, links: readonly CID[], options: AbortOptions) => Promise<unknown>) | undefined
  readonly replicator?: Replicator | undefined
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
  /** Those in this repository, by name. */
  list(options?: AbortOptions): Promise<DatabaseInfo[]>
  /** As `db.drop()`, with no need for the store type or a key. */
  drop(address: string): Promise<void>
  /** Closes every open database. The repository stays open. */
  close(): Promise<void>
}

export function createDatabases(options: DatabasesOptions): Databases {
  const { repository, replicator, stagingQuota = 2 ** 30 } = options
  if (!(stagingQuota >= 0)) throw new HashloomError('ERR_INVALID', 'stagingQuota is a number of bytes')
  const types = new Registry('a store type', 'storeTypes', options.storeTypes)
  const controllers = new Registry('an access controller', 'accessControllers', options.accessControllers)
  const identities = identityResolver(repository.blocks, { identityProviders: options.identityProviders })
  const { holdLinks = (lease, links, abort) => lease.adopt(links, abort) } = options
  const verifier = entryVerifier(identities)
  const engines: EngineOptions = { repository, identities, verifier, stagingQuota, holdLinks }
  const pool = new Pool()
  const shared: Shared = { engines, pool, types, controllers, signer }
  const handles = new Set<Database>()
  /** Opens that are under way, and what ends each. */
  const opening = new Map<Promise<unknown>, AbortController>()
  let closed: Promise<void> | undefined

  const reader: NonNullable<DatabasesOptions['session']> = options.session ?? (() => localSession(repository.blocks))

  function checkOpen(): void {
    if (closed) throw new HashloomError('ERR_CLOSED', 'the databases are closed')
  }

  function signer({ identity }: AddressOptions): () => Promise<SigningIdentity> {
    const given = identity ?? options.identity
    return typeof given === 'function' ? given : async () => given
  }

  async function draft(name: string, given: AddressOptions): ReturnType<typeof draftDatabase> {
    const { type } = types.resolve(given.type ?? 'events')
    const write = given.write ?? [(await signer(given)()).id]
    return draftDatabase({ name, type, write, access: controllers.resolve(given.access ?? 'ipfs'), meta: given.meta })
  }

  async function locate(target: string, given: OpenOptions): Promise<{ address: string; blocks: HashedBlock[] }> {
    if (typeof target === 'string' && meantAsAddress(target)) return { address: parseAddress(target).path, blocks: [] }
    if ([given.type, given.write, given.access, given.meta].some((option) => option !== undefined)) {
      return draft(target, given)
    }
    const named = (await list()).filter(({ name }) => name === target).map(({ address }) => address)
    if (named.length < 2) return named.length === 1 ? { address: named[0]!, blocks: [] } : draft(target, given)
    const choice = `give one of their addresses: ${named.join(', ')}`
    throw new HashloomError('ERR_INVALID', `${named.length} databases are named ${JSON.stringify(target)}; ${choice}`)
  }

  async function open(target: string, given: OpenOptions): Promise<Database> {
    checkOptions(given)
    const { address, blocks: drafted } = await locate(target, given)
    if (given.create === false && (await catalogRecord(repository.datastore, address)) === undefined) {
      throw new HashloomError('ERR_NOT_FOUND', `there is no database ${JSON.stringify(target)} in this repository`)
    }
    const found = reader(hashToCid(parseAddress(address).hash))
    const blocks = withBlocks(found, drafted)
    const connection = await connect(shared, address, given, { blocks, internal: false }).finally(() => found.close())
    let handle: Database | undefined
    const release = (): Promise<void> => {
      handles.delete(handle!)
      return connection.release()
    }
    try {
      handle = await createHandle({ ...connection, reader, release, drop: () => drop(address) })
      handles.add(handle)
      if (replicator && given.sync !== false) await connection.database.replicate(replicator)
      return handle
    } catch (error) {
      await (handle?.close() ?? release())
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
    await pool.get(address)?.engine.notices.dropped()
    await pool.exclusive(address, () => erase(new Committer(repository, address)))
    for (const used of records.filter((other) => other.internal && record.uses.includes(other.address))) {
      if (!records.some((other) => other !== record && other.uses.includes(used.address))) await drop(used.address)
    }
  }

  return {
    list,
    drop,
    async address(name, given) {
      checkProtection('a database', given, PROTECTIONS)
      return (await draft(name, given ?? {})).address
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
        const results = await Promise.allSettled([...handles].map((handle) => handle.close()))
        verifier.close()
        for (const result of results) if (result.status === 'rejected') throw result.reason
      })()
      return closed
    },
  }
}
