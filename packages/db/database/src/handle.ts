import { hashToCid } from '@hashloom/entry'
import { encodePayload, isHash } from '@hashloom/entry/internal'
import {
  type AccessHandle,
  type BlockSession,
  HashloomError,
  hasCode,
  type IngestResult,
  type StoreContext,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { parseAddress } from './address.ts'
import { liveContext, pastContext } from './context.ts'
import { Emitter } from './emitter.ts'
import type { LogEntry } from './log/entries.ts'
import { accessOf } from './manifest.ts'
import type { Change, Subscriber } from './notices.ts'
import type { OpenDatabase } from './open-database.ts'
import { rebuild } from './rebuild.ts'
import { SESSION, type Session } from './session.ts'
import type { Database, DatabaseCore, DatabaseEvents } from './types.ts'

export interface HandleOptions {
  readonly database: OpenDatabase
  readonly session: Session
  readonly log: DatabaseCore['log']
  reader(root: CID): BlockSession
  release(): Promise<void>
  drop(): Promise<void>
}

/** The object that a user holds: the methods of the store type, and those that all databases share. */
export async function createHandle(options: HandleOptions): Promise<Database> {
  const { database, session, log, reader } = options
  const { engine, lens, check } = session
  const { address } = engine
  const { name, type, meta, accessController } = database.manifest
  const prepared = await lens.type.prepare?.(liveContext(session, meta)).catch((error) => {
    // A replica without the payload key still opens, to verify, serve and grant.
    if (!hasCode(error, 'ERR_DECRYPT')) throw error
  })
  session.options = { ...session.options, ...prepared }
  const context = liveContext(session, meta)
  const api = lens.type.create(context)

  let following = false
  let validating: Promise<void> = Promise.resolve()
  let closing: Promise<void> | undefined
  const events = new Emitter<DatabaseEvents>((event) => {
    if (event !== 'change' || following || session.closed) return
    following = true
    engine.background(emitChanges(context, events))
  })
  const subscriber: Subscriber = {
    wants: () => lens.validator !== undefined || events.listenerCount('update') > 0,
    changed(change) {
      for (const entry of change.entries) {
        if (change.source === 'write') events.emit('write', address, entry.hash, entry)
        events.emit('update', entry)
      }
      if (lens.validator && change.source !== 'write') validating = validating.then(() => report(change))
    },
    moved: () => session.wake(),
    event: (event, ...args) => events.emit(event, ...(args as never)),
    dropped() {
      if (!session.closed) events.emit('drop', address)
      return close()
    },
  }
  engine.notices.subscribers.add(subscriber)
  // Later, so that a listener that is added right after `await open()` hears it.
  const readiness = setTimeout(() => events.emit('ready', address))

  async function report({ entries }: Change): Promise<void> {
    for (const entry of entries) {
      const reading = lens.read(entry, await lens.open(entry))
      const fault = reading && (await lens.validator!(reading.operation))
      if (fault === undefined) continue
      events.emit('error', new HashloomError('ERR_INVALID', `entry ${entry.hash} is left out, since ${fault}`))
    }
  }

  function close(): Promise<void> {
    session.closed = true
    closing ??= (async () => {
      clearTimeout(readiness)
      await engine.writes.idle
      session.draining = true
      // A watcher whose consumer keeps up gets to see the last writes.
      for (let busy = session.watchers.size; busy > 0; busy = session.busyWatchers) {
        await new Promise((resolve) => setTimeout(resolve))
      }
      session.ended = true
      session.wake()
      engine.notices.subscribers.delete(subscriber)
      await options.release()
      events.emit('close', address)
    })()
    return closing
  }

  const core: DatabaseCore = {
    address,
    name,
    type,
    meta,
    events,
    log,
    access: {
      ...engine.guard.controller.api?.(accessHandle(database, session)),
      type: accessOf(database.manifest).type,
      address: accessController,
    },
    close,
    heads: (options) => log.heads(options),
    async entry(hash, options) {
      const entry = (await log.get(hash, options)) as LogEntry | undefined
      return entry && { ...entry, digest: entry.digest, operation: await lens.open(entry) }
    },
    at: (heads) => lens.type.create(pastContext(session, meta, checkHashes(heads))),
    async merge(hashes, { signal } = {}) {
      check()
      if (checkHashes(hashes).length === 0) return
      const blocks = reader(hashToCid(hashes[0]!))
      const result = await log.pull(hashes, blocks, { signal }).finally(() => blocks.close())
      await validating
      for (const hash of hashes) if (!(await log.has(hash))) throw mergeError(hash, result)
    },
    async synced(options) {
      check()
      await database.synced(options)
      await validating
    },
    async status() {
      check()
      return database.status()
    },
    async load(options) {
      const { length } = await log.stat(options)
      events.emit('load', address)
      let progress = 0
      for await (const { hash } of engine.graph.journal(0, length, options)) {
        await session.step()
        events.emit('load.progress', address, hash, await engine.graph.load(hash), progress++, length)
      }
      events.emit('ready', address)
    },
    async rebuild(options) {
      check()
      const blocks = reader(hashToCid(parseAddress(address).hash))
      await rebuild(engine, blocks, options).finally(() => blocks.close())
    },
    async drop() {
      check()
      await options.drop()
    },
  }
  return Object.defineProperties(api, {
    ...Object.getOwnPropertyDescriptors(core),
    [SESSION]: { value: session },
  }) as Database
}

async function emitChanges(context: StoreContext, events: Emitter<DatabaseEvents>): Promise<void> {
  for await (const change of context.changes()) events.emit('change', change)
}

function accessHandle(database: OpenDatabase, session: Session): AccessHandle {
  const { engine, identity, check } = session
  return {
    async state(options) {
      check()
      options?.signal?.throwIfAborted()
      await engine.settled()
      return engine.guard.state(engine)
    },
    async append(make, { signal } = {}) {
      check()
      return engine.writes.submit({
        identity,
        signal,
        payloads: async (tx) => (await make(engine.guard.state(tx))).map(encodePayload),
      })
    },
    database: (address) => database.contextOf(address, session),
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
