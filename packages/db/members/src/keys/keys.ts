import { type AccessReader, HashloomError, type Operation, type SigningIdentity } from '@hashloom/interface'
import { atLeast, type Role } from '../roles.ts'
import { lacksRole } from '../roster/admission.ts'
import { RECOVERY } from '../roster/ledger.ts'
import type { Reader, Roster } from '../roster/roster.ts'
import type { Rosters } from '../roster/rosters.ts'
import { Circulation } from './circulation.ts'
import { Epoch, headerOf } from './epoch.ts'
import { Keyring } from './keyring.ts'
import { type Recipient, wrapFor } from './wraps.ts'

/** So many wraps fill half a megabyte. */
const WRAPS_PER_ENTRY = 5000
/** So many earlier keys fill a third of one. Further epochs take up the rest, so a flood of epochs cannot stop a removal. */
const EARLIER_PER_ENTRY = 2000
/** With more keys than this to give, it is less work to put them all under a new one. */
const KEYS_TO_GIVE = 8

/** What `Keys` needs to know of the process that has the database open. */
export interface Presence {
  /** The identities of the open handles. */
  identities(): Promise<SigningIdentity[]>
  /** The log as it is committed, once a handle has it open. */
  readonly committed: AccessReader | undefined
}

/** The keys of a private database: reading with them, choosing one to write under, and passing them on. */
export class Keys {
  readonly ring: Keyring
  readonly #address: string
  readonly #rosters: Rosters
  readonly #presence: Presence
  readonly #circulations = new WeakMap<Roster, Circulation>()
  readonly #writable = new WeakMap<Roster, Epoch>()

  constructor(address: string, rosters: Rosters, presence: Presence) {
    this.ring = new Keyring(address, rosters.ledger)
    this.#address = address
    this.#rosters = rosters
    this.#presence = presence
  }

  /** Takes all that `state` has for this process, and says whether it has any key. */
  async held(state: AccessReader): Promise<boolean> {
    await this.#rosters.of(state)
    for (const identity of await this.#presence.identities()) await this.ring.take(identity)
    return this.ring.size > 0
  }

  /** Undefined while its key has not come. */
  async epoch(id: string): Promise<Epoch | undefined> {
    const { committed } = this.#presence
    if (committed && !this.ring.get(id)) await this.held(committed)
    return this.ring.get(id)
  }

  /** What `Epoch.encrypt` was given. Rejects with ERR_DECRYPT. */
  async decrypt(bytes: Uint8Array): Promise<Uint8Array> {
    const header = headerOf(bytes)
    const epoch = header && (this.ring.get(header.epoch) ?? (await this.epoch(header.epoch)))
    if (epoch) return epoch.decrypt(bytes, header)
    throw this.ring.fault ?? new HashloomError('ERR_DECRYPT', `this device lacks a key of ${this.#address}`)
  }

  /** What `writable` has given for this roster, if it was asked. */
  chosen(roster: Roster): Epoch | undefined {
    return this.#writable.get(roster)
  }

  /** An epoch that may be written under. If there is none, it first yields the operations that start one. */
  async *writable(
    state: AccessReader,
    identity: SigningIdentity,
    least: Role = 'reader',
  ): AsyncGenerator<Operation, Epoch> {
    for (;;) {
      const roster = await this.#rosters.of(state)
      const known = this.#writable.get(roster)
      if (known) return known
      const objection = lacksRole(roster, identity, least)
      if (objection) {
        throw new HashloomError('ERR_DENIED', `${identity.id} may not write to ${this.#address}: ${objection}`)
      }
      await this.ring.take(identity)
      if (this.ring.fault) throw this.ring.fault
      const circulation = this.#circulation(roster)
      const safe = circulation.starts.find(
        ({ control: { epoch } }) => this.ring.get(epoch) && circulation.isSafe(epoch),
      )
      if (safe === undefined) yield* this.#start(roster)
      // Whoever gets an entry should get its key with it, even if this device is never heard from again.
      else if (this.#owed(roster, identity).size > 0) yield* this.share(state, identity)
      else this.#writable.set(roster, this.ring.get(safe.control.epoch)!)
    }
  }

  /** Whether `share` has anything to write. */
  async isDue(state: AccessReader, identity: SigningIdentity): Promise<boolean> {
    const roster = await this.#rosters.of(state)
    if (!atLeast(roster.roleOf(identity.id, identity.publicKey), 'reader')) return false
    await this.ring.take(identity)
    return this.#complaints(roster, identity).length > 0 || this.#owed(roster, identity).size > 0
  }

  /** Asks again for the keys whose wraps are bad, and gives each reader the keys that they lack. */
  async *share(state: AccessReader, identity: SigningIdentity): AsyncGenerator<Operation> {
    const roster = await this.#rosters.of(state)
    if (!atLeast(roster.roleOf(identity.id, identity.publicKey), 'reader')) return
    await this.ring.take(identity)
    const bad = this.#complaints(roster, identity)
    if (bad.length > 0) yield { op: 'ASK', key: null, value: { bad } }
    let owed = this.#owed(roster, identity)
    while (owed.size > KEYS_TO_GIVE) {
      yield* this.#start(await this.#rosters.of(state))
      await this.ring.take(identity)
      owed = this.#owed(await this.#rosters.of(state), identity)
    }
    for (const [epoch, readers] of owed) yield* this.#give(epoch, readers)
  }

  #circulation(roster: Roster): Circulation {
    const circulation = this.#circulations.get(roster) ?? new Circulation(roster)
    this.#circulations.set(roster, circulation)
    return circulation
  }

  async *#start(roster: Roster): AsyncGenerator<Operation> {
    const epoch = new Epoch(this.#address)
    const readers = [...this.#circulation(roster).readers.values()]
    const earlier = this.#masterKeys(roster)
      .slice(0, EARLIER_PER_ENTRY)
      .map(({ id, key }) => [id, epoch.encrypt(key)])
    const wraps = await wrapFor(this.#address, epoch, readers.slice(0, WRAPS_PER_ENTRY))
    this.ring.add(epoch)
    yield { op: 'EPOCH', key: epoch.id, value: { wraps, earlier } }
    yield* this.#give(epoch, readers.slice(WRAPS_PER_ENTRY))
  }

  async *#give(epoch: Epoch, recipients: readonly Recipient[]): AsyncGenerator<Operation> {
    for (let start = 0; start < recipients.length; start += WRAPS_PER_ENTRY) {
      const wraps = await wrapFor(this.#address, epoch, recipients.slice(start, start + WRAPS_PER_ENTRY))
      yield { op: 'KEYS', key: epoch.id, value: { wraps } }
    }
  }

  /** The few keys that unlock all that this process has. An epoch's word for what it wraps is not taken. */
  #masterKeys(roster: Roster): Epoch[] {
    const masters: Epoch[] = []
    const reached = new Set<string>()
    for (const { control } of this.#circulation(roster).starts) {
      const epoch = this.ring.get(control.epoch)
      if (epoch === undefined || reached.has(epoch.id)) continue
      masters.push(epoch)
      for (const id of this.ring.unlocked([epoch.id], roster.has)) reached.add(id)
    }
    return masters
  }

  /** A reader has a key if it was wrapped for them by this device, or by one that they have not complained of. */
  #owed(roster: Roster, { id, publicKey }: SigningIdentity): Map<Epoch, Reader[]> {
    const { ledger } = roster
    const own = ledger.tag(id, publicKey)
    const masters = this.#masterKeys(roster)
    const owed = new Map<Epoch, Reader[]>()
    for (const reader of this.#circulation(roster).readers.values()) {
      const distrusted = distrustedBy(roster, reader.id)
      const wraps = ledger.wrapsTo(reader.tag)
      for (const epoch of masters) {
        const given = wraps.findLast(
          ({ act }) =>
            act.control.epoch === epoch.id && roster.has(act) && (act.tag === own || !distrusted.includes(act.tag)),
        )
        if (given === undefined) (owed.get(epoch) ?? owed.set(epoch, []).get(epoch)!).push(reader)
      }
    }
    return owed
  }

  /** The devices whose wraps for this one are bad, and that it has yet to name. Each is named once, so asking ends. */
  #complaints(roster: Roster, { id, publicKey }: SigningIdentity): string[] {
    const named = distrustedBy(roster, id)
    const bad = [publicKey, RECOVERY].flatMap((device) => this.ring.badWraps(roster.ledger.tag(id, device)))
    return [...new Set(bad.filter(roster.has).map(({ tag }) => tag))].filter((tag) => !named.includes(tag))
  }
}

function distrustedBy(roster: Roster, id: string): string[] {
  return roster.ledger.asksBy(id).flatMap((ask) => (roster.has(ask) ? ask.control.bad : []))
}
