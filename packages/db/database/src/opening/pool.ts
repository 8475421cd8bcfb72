import { turns } from '@hashloom/tasks'
import type { OpenDatabase } from './open-database.ts'

interface Slot {
  database: OpenDatabase | undefined
  users: number
  pending: number
  readonly inTurn: ReturnType<typeof turns>
}

export interface Hold {
  readonly opened: OpenDatabase
  release(): Promise<void>
}

/** The open databases, each once, until its last user has let go. Opening and closing one address take turns. */
export class Pool {
  readonly #slots = new Map<string, Slot>()

  get(address: string): OpenDatabase | undefined {
    return this.#slots.get(address)?.database
  }

  acquire(address: string, open: () => Promise<OpenDatabase>): Promise<Hold> {
    return this.exclusive(address, async (slot) => {
      slot.database ??= await open()
      slot.users++
      const { database } = slot
      let released: Promise<void> | undefined
      const release = (): Promise<void> => {
        released ??= this.exclusive(address, async () => {
          if (--slot.users > 0) return
          slot.database = undefined
          await database.close()
        })
        return released
      }
      return { opened: database, release }
    })
  }

  /** Runs `work` while nobody opens or closes this address. */
  exclusive<Result>(address: string, work: (slot: Slot) => Promise<Result>): Promise<Result> {
    const slot = this.#slots.get(address) ?? { database: undefined, users: 0, pending: 0, inTurn: turns() }
    this.#slots.set(address, slot)
    slot.pending++
    return slot
      .inTurn(() => work(slot))
      .finally(() => {
        if (--slot.pending === 0 && slot.users === 0) this.#slots.delete(address)
      })
  }
}
