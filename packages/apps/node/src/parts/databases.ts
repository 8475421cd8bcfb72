import type { Database, Databases, DatabasesOptions, OpenOptions } from '@hashloom/database'
import type { StoreType } from '@hashloom/interface'
import { batchVerifier } from '#verifier'
import type { Attachments, WithMembers } from '../api/attachments.ts'
import type { NodeDatabases, StoreOptions } from '../api/databases.ts'
import type { Enlisting } from '../api/keeper.ts'
import type { Context, Part } from '../context.ts'
import type { Host } from './databases-hosting.ts'

type Opener = 'open' | 'keyvalue' | 'eventlog' | 'log' | 'feed' | 'documents' | 'docs' | 'counter' | 'collection'

export function databasesPart(
  context: Context<
    'identity' | 'signingIdentity' | 'identityProviders' | 'reader' | 'reading' | 'replicator' | 'addKeeper' | 'joining'
  >,
): Part<Opener | 'databases', 'databases' | 'checkDatabases'> {
  const { options, repository, closing } = context
  const registered: (StoreType | (() => Promise<StoreType>))[] = []
  let parts: Pick<DatabasesOptions, 'storeTypes' | 'accessControllers'>
  let host: Host | undefined
  let loading: Promise<Databases> | undefined

  async function load(): Promise<Databases> {
    const [{ createDatabases }, stores, { collectionType }, access, others] = await Promise.all([
      import('@hashloom/database'),
      import('@hashloom/stores'),
      import('@hashloom/collection'),
      import('@hashloom/access'),
      Promise.all(registered.map((type) => (typeof type === 'function' ? type() : type))),
    ])
    const { events, feed, keyvalue, documents, counter } = stores
    const { ipfsAccess, orbitdbAccess, capabilitiesAccess } = access
    parts = {
      storeTypes: [
        events,
        feed,
        keyvalue,
        documents,
        counter,
        collectionType(),
        ...others,
        ...(options.storeTypes ?? []),
      ],
      accessControllers: [
        ipfsAccess,
        orbitdbAccess,
        capabilitiesAccess,
        context.joining.controller,
        ...(options.accessControllers ?? []),
      ],
    }
    return createDatabases({
      ...parts,
      repository,
      identity: context.signingIdentity,
      author: () => context.identity,
      identityProviders: context.identityProviders,
      session: (root) => context.reader(root, { scope: null }),
      scopedSession: (root, scope) => context.reader(root, { scope }),
      replicator: context.replicator,
      holdLinks: async (...args) => (await admin()).holdStored(...args),
      snapshots: () => import('@hashloom/snapshot'),
      rowFormat: (await import('@hashloom/log/compact')).compactRows,
      batchVerifier,
      collecting: { codecs: options.codecs, hashers: options.hashers, reading: context.reading },
      stagingQuota: options.stagingQuota,
    })
  }

  async function databases(): Promise<Databases> {
    closing.throwIfAborted()
    loading ??= load()
    return loading
  }

  async function open(target: string, given?: OpenOptions): Promise<never> {
    const all = await databases()
    const db = await context.joining.open((host ?? all).open, target, given)
    if (db.access.type !== 'members' || !('members' in db)) return db as never
    const addKeeper: Enlisting['addKeeper'] = (...call) => context.addKeeper(db as Database & WithMembers, ...call)
    Object.assign(db.members as object, { addKeeper })
    return Object.assign(db, { attachments: attachments(db) }) as never
  }

  function attachments(db: Database): Attachments {
    const load = async (): Promise<Attachments> => (await import('./attachments.ts')).attachmentsOf(context, db)
    return {
      add: async (content, given) => (await load()).add(content, given),
      async *read(attachment, range) {
        yield* (await load()).read(attachment, range)
      },
    }
  }

  async function snapshots(): Promise<Pick<NodeDatabases, 'view' | 'copy'>> {
    const [{ list }, { snapshotMethods }] = await Promise.all([databases(), import('./databases-snapshots.ts')])
    return snapshotMethods(context, { ...parts, open, list })
  }

  const admin = (): Promise<typeof import('@hashloom/database/admin')> => import('@hashloom/database/admin')
  const opener =
    (type: string) =>
    (target: string, given?: StoreOptions): Promise<never> =>
      open(target, { ...given, type })

  context.onClose(async () => {
    // Both at once: the host waits for openings, which only the closing of all databases cuts short.
    await Promise.all([host?.close(), (await loading?.catch(() => undefined))?.close()])
  })
  return {
    api: {
      open,
      keyvalue: opener('keyvalue'),
      eventlog: opener('events'),
      log: opener('events'),
      feed: opener('feed'),
      documents: opener('documents'),
      docs: opener('documents'),
      collection: opener('collection'),
      counter: opener('counter'),
      databases: {
        address: async (name, given) => (await databases()).address(name, given),
        list: async (abort) => (await databases()).list(abort),
        async drop(address) {
          const all = await databases()
          await all.drop(address)
          await host?.forget((await import('@hashloom/database')).parseAddress(address).path)
        },
        async *export(address, given) {
          closing.throwIfAborted()
          yield* (await admin()).exportDatabase(repository, address, {
            ...given,
            session: (root) => context.reader(root, { scope: null }),
            scopedSession: (root, scope) => context.reader(root, { scope }),
          })
        },
        async import(car, given) {
          const address = await (await admin()).importDatabase(repository, await databases(), car, given)
          await host?.add(address, { encryption: given?.encryption })
          return address
        },
        view: async (cid, given) => (await snapshots()).view(cid, given),
        copy: async (address, name, given) => (await snapshots()).copy(address, name, given),
        syncSummary: async () =>
          context.replicator?.summary() ?? { databases: 0, open: 0, behind: 0, pending: 0, unsent: 0, lag: 0 },
        async serve() {
          const all = await databases()
          const { createHost } = await import('./databases-host.ts')
          closing.throwIfAborted()
          host ??= createHost(all, repository, context.replicator)
          const failures = await host.addAll()
          await context.joining.serve()
          return failures
        },
      },
    },
    shared: {
      databases: { open, host: () => host, register: (type) => void registered.push(type) },
      async *checkDatabases(given) {
        yield* (await admin()).checkDatabases(repository, await databases(), given)
      },
    },
  }
}
