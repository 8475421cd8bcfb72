import type { Databases, OpenOptions } from '@hashloom/database'

/** Holds databases open, so that they go on replicating when their users have closed them. */
export interface Host {
  /** Until the database is dropped, or all are closed. */
  add(address: string, encryption?: OpenOptions['encryption']): Promise<void>
  /** Adds all local databases, and resolves to those that cannot be opened. */
  addAll(): Promise<{ readonly address: string; readonly error: Error }[]>
}

export function createHost(databases: Databases): Host {
  const held = new Map<string, Promise<Error | undefined>>()

  function hold(address: string, encryption?: OpenOptions['encryption']): Promise<Error | undefined> {
    const replication = encryption ? encryption.replication : undefined
    const holding =
      held.get(address) ??
      databases.open(address, { anyType: true, create: false, encryption: { replication } }).then(
        (db) => void db.events.on('drop', () => held.delete(address)),
        (error: Error) => {
          held.delete(address)
          return error
        },
      )
    held.set(address, holding)
    return holding
  }

  return {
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
