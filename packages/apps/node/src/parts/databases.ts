import type { Access } from '@hashloom/access'
import type { CarSource } from '@hashloom/car'
import type { AddressOptions, Database, DatabaseInfo, Databases, OpenOptions } from '@hashloom/database'
import type { CheckOptions, DatabaseProblem, ExportOptions, ImportOptions } from '@hashloom/database/admin'
import type { Host } from '@hashloom/database/internal'
import type { AbortOptions, AccessControllerType, Replicator, StoreType } from '@hashloom/interface'
import type { Counter, Documents, DocumentsOptions, EventLog, Feed, KeyValue } from '@hashloom/stores'
import type { NodeContext, Part } from '../context.ts'

export interface DatabasesPartOptions {
  /** Store types of your own, beside events, feed, keyvalue, documents, counter and drive. */
  readonly storeTypes?: readonly StoreType[] | undefined
  /** Access controllers of your own, beside `ipfs`, `orbitdb` and `capabilities`. */
  readonly accessControllers?: readonly AccessControllerType[] | undefined
  /** The bytes that each database may hold of entries that wait for an ancestor. The default is 1 GiB. */
  readonly stagingQuota?: number | undefined
}

export type StoreOptions<Value = unknown> = Omit<OpenOptions<Value>, 'type'>

/** Each takes a name, and creates the database if it is new, or takes an address. */
export interface DatabasesApi {
  keyvalue<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<KeyValue<Value>, Access>>
  eventlog<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<EventLog<Value>, Access>>
  feed<Value = unknown>(name: string, options?: StoreOptions<Value>): Promise<Database<Feed<Value>, Access>>
  documents<Document = Record<string, unknown>>(
    name: string,
    options?: StoreOptions<Document> & DocumentsOptions,
  ): Promise<Database<Documents<Document>, Access>>
  counter(name: string, options?: StoreOptions<number>): Promise<Database<Counter, Access>>
  /** The same as `eventlog`. */
  readonly log: DatabasesApi['eventlog']
  /** The same as `documents`. */
  readonly docs: DatabasesApi['documents']
  /** A database of any type. A name with no other option is that of a local database, or of a new event log. */
  open<Api extends object = object>(
    nameOrAddress: string,
    options?: OpenOptions & DocumentsOptions & { readonly type?: string | StoreType<Api> | undefined },
  ): Promise<Database<Api, Access>>
  readonly databases: {
    /** The address that opening `name` with these options would give. It stores nothing. */
    address(name: string, options: AddressOptions): Promise<string>
    /** Those in this repository, by name. */
    list(options?: AbortOptions): Promise<DatabaseInfo[]>
    /** As `db.drop()`, with no need for the store type or a key. */
    drop(address: string): Promise<void>
    /** The whole database as a CAR, with all that its values link to. It needs no key. */
    export(address: string, options?: Omit<ExportOptions, 'session'>): AsyncIterable<Uint8Array>
    /** Verifies and merges such a CAR, and resolves to the address. */
    import(car: CarSource, options?: ImportOptions): Promise<string>
    /**
     * Replicates every local database, and each that is opened later, until the node closes. Resolves to those that
     * cannot be opened, for want of a key or an access controller.
     */
    serve(): Promise<{ readonly address: string; readonly error: Error }[]>
  }
}

export interface DatabasesShared {
  /** The local databases whose index is missing, damaged, or at odds with the log. */
  checkDatabases(options?: CheckOptions): AsyncIterable<DatabaseProblem>
  readonly databases: Pick<Databases, 'open'> & {
    /** A function is called when the first database is opened, so that a node starts without loading the type. */
    register(type: StoreType | (() => Promise<StoreType>)): void
  }
}

export async function databasesPart(context: NodeContext): Promise<Part<DatabasesApi, DatabasesShared>> {
  const { options, repository, closing } = context
  const registered: (StoreType | (() => Promise<StoreType>))[] = []
  let host: Host | undefined
  let loading: Promise<Databases> | undefined

  async function load(): Promise<Databases> {
    const [{ createDatabases }, stores, access, others] = await Promise.all([
      import('@hashloom/database'),
      import('@hashloom/stores'),
      import('@hashloom/access'),
      Promise.all(registered.map((type) => (typeof type === 'function' ? type() : type))),
    ])
    const { events, feed, keyvalue, documents, counter } = stores
    const { ipfsAccess, orbitdbAccess, capabilitiesAccess } = access
    return createDatabases({
      repository,
      identity: context.signingIdentity,
      identityProviders: context.identityProviders,
      storeTypes: [events, feed, keyvalue, documents, counter, ...others, ...(options.storeTypes ?? [])],
      accessControllers: [ipfsAccess, orbitdbAccess, capabilitiesAccess, ...(options.accessControllers ?? [])],
      session: (root) => context.reader(root),
      replicator: (context as { replicator?: Replicator }).replicator,
      holdLinks: async (...args) => (await admin()).holdStored(...args),
      stagingQuota: options.stagingQuota,
    })
  }

  async function databases(): Promise<Databases> {
    closing.throwIfAborted()
    loading ??= load()
    return loading
  }

  async function open(target: string, given?: OpenOptions): Promise<never> {
    const db = await (await databases()).open(target, given)
    if (host && given?.sync !== false) await host.add(db.address, given?.encryption)
    return db as never
  }

  const admin = (): Promise<typeof import('@hashloom/database/admin')> => import('@hashloom/database/admin')
  const opener =
    (type: string) =>
    (target: string, given?: StoreOptions): Promise<never> =>
      open(target, { ...given, type })

  context.onClose(async () => (await loading?.catch(() => undefined))?.close())
  return {
    api: {
      open,
      keyvalue: opener('keyvalue'),
      eventlog: opener('events'),
      log: opener('events'),
      feed: opener('feed'),
      documents: opener('documents'),
      docs: opener('documents'),
      counter: opener('counter'),
      databases: {
        address: async (name, given) => (await databases()).address(name, given),
        list: async (abort) => (await databases()).list(abort),
        drop: async (address) => (await databases()).drop(address),
        async *export(address, given) {
          closing.throwIfAborted()
          yield* (await admin()).exportDatabase(repository, address, { ...given, session: context.reader })
        },
        async import(car, given) {
          const address = await (await admin()).importDatabase(repository, await databases(), car, given)
          await host?.add(address, given?.encryption)
          return address
        },
        async serve() {
          const [{ createHost }, all] = await Promise.all([import('@hashloom/database/internal'), databases()])
          host ??= createHost(all)
          return host.addAll()
        },
      },
    },
    shared: {
      databases: { open, register: (type) => void registered.push(type) },
      async *checkDatabases(given) {
        yield* (await admin()).checkDatabases(repository, await databases(), given)
      },
    },
  }
}
