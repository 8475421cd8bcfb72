import type { Database, DatabaseInfo, Databases, OpenOptions } from '@hashloom/database'
import { hasCode, type Repository } from '@hashloom/interface'
import { inspectLog } from '@hashloom/log/stored'
import type { WithSeals } from '@hashloom/members'
import type { NetworkReplicator, ServedLog } from '@hashloom/sync'
import type { Host, Hosting } from './databases-hosting.ts'

/** Controllers that have no guard. */
const UNGUARDED = new Set(['ipfs', 'capabilities', 'orbitdb'])
/** Controllers that keep no second database. Any other's might change while the one that it guards is closed. */
const SELF_CONTAINED = new Set(['ipfs', 'capabilities', 'members'])
/** The least time between two looks at what other processes have written. */
const REFRESH_MS = 500
const COMPACTING_MS = 2000

/** One database that is served. */
interface Guest {
  readonly info: Pick<DatabaseInfo, 'address' | 'name' | 'access'>
  readonly served: Promise<ServedLog | undefined>
  /** For whole entries. */
  key: NonNullable<Exclude<OpenOptions['encryption'], false>>['replication']
  attach: Hosting['attach']
  /** The host's own, while it has one. */
  handle: Database | undefined
  /** Of `attach` to that handle. */
  attached?: Promise<void> | undefined
}

const keyOf = (encryption: OpenOptions['encryption']): Guest['key'] => (encryption ? encryption.replication : undefined)

/** Keeps no process alive. */
const idle = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => Object(setTimeout(resolve, milliseconds)).unref?.())

async function isCompacting(db: Database & Partial<WithSeals>): Promise<boolean> {
  return (await db.compaction?.().catch(() => undefined))?.reason !== undefined
}

/** Serves databases to peers when their users have closed them. The replicator decides which of them stay open. */
export function createHost(
  databases: Databases,
  repository: Repository,
  replicator: NetworkReplicator | undefined,
): Host {
  const guests = new Map<string, Guest>()
  let refreshing = false
  let stale = false
  const stopWatching = replicator && repository.datastore.watch?.(() => void refresh())

  /** Has those that another process has changed opened, so that their peers hear of it. */
  async function refresh(): Promise<void> {
    stale = true
    if (refreshing) return
    refreshing = true
    while (stale) {
      stale = false
      const began = performance.now()
      // One that cannot be opened is reported to the peer that asks for it.
      for (const { served } of guests.values()) await served.then((log) => log?.refresh()).catch(() => {})
      // So that a process which writes all the time takes at most a tenth of this one's.
      await idle(Math.max(REFRESH_MS, 9 * (performance.now() - began)))
    }
    refreshing = false
  }

  async function openGuest(guest: Guest): Promise<() => Promise<void>> {
    const { address } = guest.info
    const db = await databases
      .open(address, { anyType: true, create: false, encryption: { replication: guest.key } })
      .catch((error) => {
        // Another process has dropped it.
        if (hasCode(error, 'ERR_NOT_FOUND')) void forget(address)
        throw error
      })
    db.events.on('drop', () => void forget(address))
    Object.assign(guest, { handle: db, attached: undefined })
    async function close(): Promise<void> {
      if (guest.handle === db) Object.assign(guest, { handle: undefined, attached: undefined })
      if (guests.get(address) === guest && (await isCompacting(db))) void closeWhenCompacted(db, guest)
      else await db.close()
    }
    await attachTo(guest).catch((error) => close().then(() => Promise.reject(error)))
    return close
  }

  /** Compaction goes on only while the database is open, and no peer's message would wake it for that. */
  async function closeWhenCompacted(db: Database, guest: Guest): Promise<void> {
    while (guests.get(db.address) === guest && (await isCompacting(db))) await idle(COMPACTING_MS)
    await db.close().catch(() => {})
  }

  async function attachTo(guest: Guest): Promise<void> {
    if (guest.handle && guest.attach) guest.attached ??= guest.attach(guest.handle)
    await guest.attached
  }

  function admit(info: Guest['info']): Guest {
    const { address, access } = info
    const guest: Guest = guests.get(address) ?? {
      info,
      key: undefined,
      attach: undefined,
      handle: undefined,
      // A moment later, so that the caller can give the key before anything is opened.
      served: Promise.resolve().then(() =>
        replicator?.serve(address, {
          unguarded: UNGUARDED.has(access),
          stayOpen: !SELF_CONTAINED.has(access),
          heads: () => inspectLog(repository.datastore, address).heads(),
          open: () => openGuest(guest),
        }),
      ),
    }
    guests.set(address, guest)
    return guest
  }

  async function forget(address: string): Promise<void> {
    const guest = guests.get(address)
    guests.delete(address)
    await guest?.served.then((log) => log?.close()).catch(() => {})
  }

  /** Resolves to why it cannot be opened, if it cannot. */
  async function wake(guest: Guest): Promise<Error | undefined> {
    try {
      const served = await guest.served
      if (served) await served.wake()
      else await (await openGuest(guest))()
      return undefined
    } catch (error) {
      return error as Error
    }
  }

  /**
   * A replica that was first opened without its whole-entry key, or with a mistyped one, has no entries. It takes
   * another key once nobody has it open, so the host must not be the one that stands in the way.
   */
  async function openWithNewKey(target: string, options: OpenOptions, refusal: unknown): Promise<Database> {
    const released: Guest[] = []
    for (const guest of [...guests.values()]) {
      const { name, address } = guest.info
      if (name !== target && !target.startsWith(address)) continue
      if ((await inspectLog(repository.datastore, address).heads(0)).length > 0) continue
      await forget(address)
      released.push(guest)
    }
    if (released.length === 0) throw refusal
    let opened: Database | undefined
    try {
      opened = await databases.open(target, options)
      return opened
    } finally {
      for (const { info, key, attach } of released) {
        Object.assign(admit(info), { attach, key: info.address === opened?.address ? keyOf(options.encryption) : key })
      }
    }
  }

  async function add(address: string, { attach, later, ...given }: Hosting): Promise<Error | undefined> {
    const info = guests.get(address)?.info ?? (await databases.find!(address))
    if (!info) return undefined
    const guest = admit(info)
    if ('encryption' in given) guest.key = keyOf(given.encryption)
    guest.attach ??= attach
    const failure = later ? undefined : await wake(guest)
    await attachTo(guest)
    return failure
  }

  return {
    add,
    forget,
    async open(target, options = {}) {
      const { encryption, sync } = options
      const db = await databases.open(target, options).catch((error) => {
        if (!hasCode(error, 'ERR_DECRYPT') || !keyOf(encryption)) throw error
        return openWithNewKey(target, options, error)
      })
      db.events.on('drop', () => void forget(db.address))
      // One that only its opener can open, with a controller of its own, replicates for as long as the opener has it.
      if (sync !== false) await add(db.address, { encryption })
      return db
    },
    async addAll() {
      const failures: { address: string; error: Error }[] = []
      for (const info of await databases.list()) {
        const { address, access } = info
        const guest = admit(info)
        await guest.served
        const stored = inspectLog(repository.datastore, address)
        const doubtful = !SELF_CONTAINED.has(access) || (await stored.encrypted!()) || (await stored.cutting!())
        const error = doubtful ? await wake(guest) : undefined
        if (error) failures.push({ address, error })
      }
      return failures
    },
    async close() {
      stopWatching?.()
      await Promise.all([...guests.keys()].map(forget))
    },
  }
}
