import type { Database, Databases, OpenOptions } from '@hashloom/database'
import { hasCode } from '@hashloom/interface'

/** Holds databases open, so that they go on replicating when their users have closed them. */
export interface Host {
  /** Opens a database for a user, and adds it unless `sync` is false. */
  open(target: string, options?: OpenOptions): Promise<Database>
  /** Until the database is dropped, or all are closed. */
  add(address: string, encryption?: OpenOptions['encryption']): Promise<void>
  /** Adds all local databases, and resolves to those that cannot be opened. */
  addAll(): Promise<{ readonly address: string; readonly error: Error }[]>
}

export function createHost(databases: Databases): Host {
  const held = new Map<string, Promise<Error | undefined>>()
  const handles = new Map<Database, OpenOptions['encryption']>()

  function forget(db: Database): void {
    held.delete(db.address)
    handles.delete(db)
  }

  function hold(address: string, encryption?: OpenOptions['encryption']): Promise<Error | undefined> {
    const replication = encryption ? encryption.replication : undefined
    const holding =
      held.get(address) ??
      databases.open(address, { anyType: true, create: false, encryption: { replication } }).then(
        (db) => {
          handles.set(db, { replication })
          return void db.events.on('drop', () => forget(db))
        },
        (error: Error) => {
          held.delete(address)
          return error
        },
      )
    held.set(address, holding)
    return holding
  }

  /**
   * A replica that was first opened without its whole-entry key, or with a mistyped one, has no entries. It takes
   * another key once nobody has it open, so the host must not be the one that stands in the way.
   */
  async function openWithNewKey(target: string, options: OpenOptions, refusal: unknown): Promise<Database> {
    const released: [string, OpenOptions['encryption']][] = []
    for (const [db, encryption] of handles) {
      if ((db.name !== target && !target.startsWith(db.address)) || (await db.heads()).length > 0) continue
      forget(db)
      await db.close()
      released.push([db.address, encryption])
    }
    if (released.length === 0) throw refusal
    let opened: Database | undefined
    try {
      opened = await databases.open(target, options)
      return opened
    } finally {
      for (const [address, old] of released) await hold(address, address === opened?.address ? options.encryption : old)
    }
  }

  return {
    async open(target, options = {}) {
      const { encryption, sync } = options
      const { replication } = encryption || {}
      const db = await databases.open(target, options).catch((error) => {
        if (!hasCode(error, 'ERR_DECRYPT') || !replication) throw error
        return openWithNewKey(target, options, error)
      })
      if (sync !== false) await hold(db.address, encryption)
      return db
    },
    // One that only its opener can open, with a controller of its own, replicates for as long as the opener has it.
    add: async (address, encryption) => void (await hold(address, encryption)),
    async addAll() {
      const failures: { address: string; error: Error }[] = []
      for (const { address } of await databases.list()) {
        const error = await hold(address)
        if (error) failures.push({ address, error })
      }
      return failures
    },
  }
}
