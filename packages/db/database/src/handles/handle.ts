import { hashToCid, isHash } from '@hashloom/entry'
import {
  type AccessHandle,
  type BlockSession,
  HashloomError,
  hasCode,
  type IngestResult,
  type Replication,
  type StoreContext,
} from '@hashloom/interface'
import type { Signer } from '@hashloom/log/stored'
import type { CID } from 'multiformats/cid'
import { refuseDropped } from '../indexing/gone.ts'
import { parseAddress } from '../manifest/address.ts'
import { accessOf, type Manifest } from '../manifest/manifest.ts'
import type { Database, DatabaseCore, Snapshots } from '../types.ts'
import { CALLER, type Caller } from './caller.ts'
import { liveContext, pastContext } from './context.ts'
import { relayEvents } from './events.ts'
import type { HandleController } from './hosted.ts'
import {
  type Author,
  type DatabaseSync,
  databaseLog,
  handleEntry,
  type OrbitDbMembers,
  orbitDbMembers,
} from './orbitdb.ts'

const YIELDING = ['snapshot', 'usage', 'compact', 'erase']

/** What all handles of one database share, beside its log. */
export interface Opened extends Pick<Replication, 'synced' | 'status'> {
  readonly manifest: Manifest
  /** A database that the access controller has opened, writing with `identity`. */
  dependency(address: string, identity: Signer): StoreContext
}

export interface HandleOptions {
  readonly opened: Opened
  readonly caller: Caller
  readonly sync: DatabaseSync
  /** Who would sign a write now, if that is known without asking. */
  author(): Author | undefined
  /** Finds blocks in the repository, or else at peers. */
  session(root: CID): BlockSession
  readonly snapshots: (() => Promise<Snapshots>) | undefined
  /** Lets go of the database. */
  release(): Promise<void>
  drop(): Promise<void>
}

export interface Handle {
  /** The object that a user holds: the methods of the store type, and those that all databases share. */
  readonly db: Database
  /** Closes it, because the database is being dropped. */
  dismiss(): Promise<void>
}

export async function createHandle(options: HandleOptions): Promise<Handle> {
  const { opened, caller, session, release, drop } = options
  const { database, interpreter, log, check } = caller
  const { address } = log
  const { name, type, meta, accessController } = opened.manifest
  const prepared = await interpreter.type.prepare?.(liveContext(caller, meta)).catch((error) => {
    // A replica without the payload key still opens, to verify, serve and grant.
    if (!hasCode(error, 'ERR_DECRYPT')) throw error
  })
  caller.options = { ...caller.options, ...prepared }
  const context = liveContext(caller, meta)
  const api = interpreter.type.create(context)
  const { events, reported, stop } = relayEvents(caller, context, dismiss)
  // Later, so that a listener that is added right after `await open()` hears it.
  const readiness = setTimeout(() => events.emit('ready', address))
  let closing: Promise<void> | undefined

  function close(): Promise<void> {
    if (!caller.closed) for (const listener of caller.beforeClose) listener()
    caller.closed = true
    closing ??= (async () => {
      clearTimeout(readiness)
      await attached?.close?.()
      await database.log.idle()
      await caller.watchers.drain()
      stop()
      await release()
      events.emit('close', address)
    })()
    return closing
  }

  function dismiss(): Promise<void> {
    if (!caller.closed) events.emit('drop', address)
    return close()
  }

  async function snapshots(): Promise<Snapshots> {
    if (options.snapshots) return options.snapshots()
    throw new HashloomError('ERR_UNSUPPORTED', 'give createDatabases the option snapshots')
  }

  async function noSeals(): Promise<never> {
    const advice = "copy its state into one with node.databases.copy(address, name, { access: 'members' })"
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      `only a members database can drop history, and ${address} is not; ${advice}`,
    )
  }

  const entries = databaseLog(caller)
  const access = accessHandle(opened, caller)
  const attached = (database.controller as HandleController).joinHandle?.(caller, context, access, session)
  const core: Omit<DatabaseCore, keyof OrbitDbMembers> = {
    address,
    name,
    type,
    meta,
    events,
    log: entries,
    access: {
      ...database.controller.api?.(access),
      type: accessOf(opened.manifest).type,
      address: accessController,
    },
    close,
    heads: (options) => log.heads(options),
    async entry(hash, options) {
      const entry = await entries.get(hash, options)
      if (entry === undefined) await refuseDropped(database.view, hash)
      return entry && { ...entry, operation: entry.payload }
    },
    at: (heads) => interpreter.type.create(pastContext(caller, meta, checkHashes(heads))),
    async merge(hashes, { signal } = {}) {
      check()
      if (checkHashes(hashes).length === 0) return
      const blocks = session(hashToCid(hashes[0]!))
      const result = await log.pull(hashes, blocks, { signal }).finally(() => blocks.close())
      if (result.missing.length > 0) await database.log.prune?.()
      await reported()
      for (const hash of hashes) if (!(await log.has(hash))) throw mergeError(hash, result)
    },
    async synced(options) {
      check()
      await opened.synced(options)
      await reported()
    },
    async status() {
      check()
      return opened.status()
    },
    async load(options) {
      await log.stat(options)
      const { length } = await database.log.state()
      const history = database.view.log
      events.emit('load', address)
      for await (const { hash, seq } of history.inSequence(0, length, options)) {
        await caller.step()
        events.emit('load.progress', address, hash, handleEntry(await history.load(hash)), seq - 1, length)
      }
      events.emit('ready', address)
    },
    snapshot: async (abort) => (await snapshots()).takeSnapshot({ [CALLER]: caller }, abort),
    usage: async (abort) => (await snapshots()).measureUsage({ [CALLER]: caller }, abort),
    compact: noSeals,
    erase: noSeals,
    async rebuild({ signal } = {}) {
      check()
      const blocks = session(hashToCid(parseAddress(address).hash))
      await database.log.rebuild({ blocks, signal }).finally(() => blocks.close())
      await database.settled()
    },
    async drop() {
      check()
      await drop()
    },
  }
  const compatible = Object.getOwnPropertyDescriptors(orbitDbMembers(caller, options.sync, options.author))
  const members = {
    ...Object.fromEntries(Object.entries(compatible).filter(([name]) => !(name in api))),
    ...Object.getOwnPropertyDescriptors({ ...core, ...attached?.members }),
    // A store type that was written before these came may have methods of the same names.
    ...Object.fromEntries(
      Object.entries(Object.getOwnPropertyDescriptors(api)).filter(([name]) => YIELDING.includes(name)),
    ),
    [CALLER]: { value: caller },
  }
  return { db: Object.defineProperties(api, members) as Database, dismiss }
}

/** What the access controller builds `db.access` on. */
function accessHandle(opened: Opened, caller: Caller): AccessHandle {
  const { database, identity, check } = caller
  const { log } = database
  return {
    append: (make, options) => caller.appendOwn(make, options),
    async state(options) {
      check()
      options?.signal?.throwIfAborted()
      return log.read()
    },
    database(address) {
      check()
      return opened.dependency(address, identity)
    },
  }
}

function checkHashes(hashes: readonly string[]): string[] {
  if (Array.isArray(hashes) && hashes.every(isHash)) return [...hashes]
  throw new HashloomError('ERR_INVALID', 'expected a list of entry hashes (zdpu…), such as heads() gives')
}

function mergeError(hash: string, { refused, missing, staged }: IngestResult): HashloomError {
  const refusal = refused.find((refusal) => refusal.hash === hash) ?? (missing.length === 0 ? refused[0] : undefined)
  if (refusal) return new HashloomError(refusal.code, refusal.reason)
  if (missing.length === 0) {
    if (staged.includes(hash)) return new HashloomError('ERR_DENIED', `entry ${hash} waits for a permission`)
    return new HashloomError('ERR_INVALID', `${hash} is not an entry`)
  }
  return new HashloomError('ERR_NOT_FOUND', `entry ${hash} cannot be applied: block ${missing[0]} was not found`)
}
