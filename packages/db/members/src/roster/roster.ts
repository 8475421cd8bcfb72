import { atLeast, type Role } from '../roles.ts'
import type { ActSet } from './act-set.ts'
import type { Device, Grant } from './controls.ts'
import { type Act, type ActEntry, type Ledger, newest, RECOVERY } from './ledger.ts'
import { type History, Judge, type Standing, type Subject } from './standing.ts'

/** A device of a member. */
export interface Seat extends Standing {
  readonly device: Device
  /** The act that added it. */
  readonly added: Act
  /** A removal of it, or of its person, has stopped counting. It gets no key and writes nothing until that is confirmed. */
  readonly unconfirmed: boolean
}

/** One who should have every key. */
export interface Reader {
  /** The person. */
  readonly id: string
  readonly tag: string
  readonly exchangeKey: Uint8Array
}

/** A member. */
export interface Person extends Standing {
  readonly id: string
  /** Oldest first. */
  readonly seats: readonly Seat[]
  /** Those of their devices, and their recovery key, that should have every key. */
  readonly readers: readonly Reader[]
  readonly unconfirmed: boolean
}

/** Who the members are, as of some entries and their ancestors. It never changes. */
export class Roster {
  readonly ledger: Ledger
  /** The newest of the acts' entries. */
  readonly heads: readonly ActEntry[]
  readonly acts: ActSet
  readonly judge: Judge
  readonly #people: Map<string, Person | undefined>

  /**
   * `earlier` is the roster of all that the one head has seen. An act takes nothing from what it has seen, so all stays
   * as it was but for its subject. That keeps a change cheap in a team of thousands.
   */
  constructor(ledger: Ledger, heads: readonly ActEntry[], earlier?: Roster) {
    const control = earlier && heads[0]!.act.control
    const changed = control && 'id' in control ? control.id : ''
    this.ledger = ledger
    this.heads = heads
    this.acts = ledger.through(heads)
    this.judge = new Judge(ledger, this.acts, earlier?.judge, changed)
    this.#people = new Map(earlier ? earlier.#people : [])
    this.#people.delete(changed)
  }

  readonly has = (act: Act): boolean => this.acts.has(act.number)

  /** All that was ever done about a person, whether or not it counts. */
  history(id: string): History {
    return this.judge.history(id)
  }

  /** The founder first. */
  members(): Person[] {
    const people: Person[] = []
    for (const id of this.ledger.changes.keys()) {
      const person = this.person(id)
      if (person) people.push(person)
    }
    return people
  }

  /** Undefined unless they are a member. */
  person(id: string): Person | undefined {
    if (!this.#people.has(id) && this.ledger.changes.has(id)) this.#people.set(id, this.#person(id))
    return this.#people.get(id)
  }

  /** Undefined unless it is a device of a member. */
  seat(id: string, publicKey: string): Seat | undefined {
    return this.person(id)?.seats.find(({ device }) => device.publicKey === publicKey)
  }

  /** The role with which a device would write now. An owner's linked device has that of an admin. */
  roleOf(id: string, publicKey: string): Role | undefined {
    const seat = this.seat(id, publicKey)
    return seat?.unconfirmed ? undefined : seat?.role
  }

  /** Whether the device is removed for good. */
  isDropped(id: string, publicKey: string): boolean {
    return this.judge.isDropped(this.#now(id, publicKey))
  }

  #now(author: string, writer?: string): Subject {
    return { author, writer, seen: this.acts, precedes: () => false }
  }

  #person(id: string): Person | undefined {
    const standing = this.judge.standing(this.#now(id))
    if (standing === undefined) return undefined
    const { grants, removals, drops, enrolments } = this.history(id)
    const { role } = standing
    const shutsOut = (grant: Act<Grant>): boolean => grant.control.role === 'keeper' && atLeast(role, 'reader')
    const unconfirmed =
      role !== 'owner' && !this.judge.areAnswered([...removals, ...grants.filter(shutsOut)], standing.grants)

    const seats: Seat[] = []
    for (const publicKey of new Set(enrolments.map(({ control }) => control.device.publicKey))) {
      const own = this.judge.standing(this.#now(id, publicKey))
      if (own === undefined) continue
      const cards = enrolments.filter(({ control }) => control.device.publicKey === publicKey)
      const added = newest(cards.filter(({ control }) => control.device.holdsRoot)) ?? newest(cards)!
      const { device } = added.control
      const inDoubt = !this.judge.areAnswered(
        drops.filter(({ control }) => control.publicKey === publicKey),
        cards,
      )
      seats.push({ ...own, device, added, unconfirmed: unconfirmed || (inDoubt && !device.holdsRoot) })
    }
    seats.sort((a, b) => (a.added.order < b.added.order ? -1 : 1))

    const keys = seats.flatMap(({ device, unconfirmed }) =>
      unconfirmed ? [] : [[device.publicKey, device.exchangeKey] as const],
    )
    const recoveryKey = newest(enrolments.filter(({ control }) => control.device.recoveryKey))?.control.device
      .recoveryKey
    if (recoveryKey) keys.push([RECOVERY, recoveryKey])
    const reads = !unconfirmed && atLeast(role, 'reader')
    const readers = reads
      ? keys.map(([device, exchangeKey]) => ({ id, tag: this.ledger.tag(id, device), exchangeKey }))
      : []
    return { ...standing, id, unconfirmed, seats, readers }
  }
}
