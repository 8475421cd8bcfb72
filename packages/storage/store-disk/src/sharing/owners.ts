import type { Tables } from '../tables/tables.ts'
import type { Presence } from './presence.ts'

/**
 * Version 0.1.0 names an owner `<process id> <start time> <random>`, and takes it for dead if it finds no such process.
 * It always finds process 0, and `-` tells it that there is no start time to compare.
 */
const ALWAYS_ALIVE = '0 - '

/** The names under which processes hold leases and packs. */
export class Owners {
  readonly own: string
  readonly #presence: Presence
  readonly #tables: Tables

  constructor(presence: Presence, tables: Tables) {
    this.own = ALWAYS_ALIVE + presence.name
    this.#presence = presence
    this.#tables = tables
  }

  /** In doubt it says yes, which only puts off collection. */
  isAlive(owner: string): boolean {
    if (owner.startsWith(ALWAYS_ALIVE)) return this.#presence.isPresent(owner.slice(ALWAYS_ALIVE.length))
    // A process of version 0.1.0 has no presence, but LMDB knows by a kernel lock of its own whether it lives.
    return !this.hadOwnId(owner) && this.#tables.readers().has(Number.parseInt(owner, 10))
  }

  /** Whether this is a process of version 0.1.0 that had the id of this one. It is dead, but only this one can tell. */
  hadOwnId(owner: string): boolean {
    return owner.startsWith(`${process.pid} `)
  }
}
