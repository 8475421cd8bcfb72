import { uncovered } from '@hashloom/grants'
import { type Card, deviceKeys } from '@hashloom/identity/card'
import {
  type AccessContext,
  type AccessReader,
  type Ancestry,
  type DatabaseEntry,
  HashloomError,
  type Operation,
  type SigningIdentity,
} from '@hashloom/interface'
import { headerOf } from './keys/epoch.ts'
import { Keys, type Presence } from './keys/keys.ts'
import { aRole, atLeast, type Role } from './roles.ts'
import { deviceOf, type Grant, isControl } from './roster/controls.ts'
import { Ledger, newest } from './roster/ledger.ts'
import type { Roster } from './roster/roster.ts'
import { Rosters } from './roster/rosters.ts'
import type { Standing } from './roster/standing.ts'

/** What a member is given. */
export interface Terms {
  readonly role: Role
  readonly prefix?: string | undefined
  readonly name?: string | undefined
  /** The invitation that this answers. */
  readonly via?: string | undefined
}

/** One open database with members: what its controller, its handles and its extensions share. */
export class Core implements Presence {
  readonly address: string
  readonly context: AccessContext
  readonly isPublic: boolean
  /** The id of the first owner. */
  readonly founder: string
  readonly rosters: Rosters
  /** A public database has none in it. */
  readonly keys: Keys
  /** One for each open handle. */
  readonly signers: (() => Promise<SigningIdentity>)[] = []
  committed: AccessReader | undefined
  /** Whether an operation is the controller's own, of any kind. */
  owns: (operation: Operation) => boolean = isControl
  readonly #prefixes = new WeakMap<Grant, string>()

  constructor(context: AccessContext, founder: Card, isPublic: boolean) {
    const device = deviceOf(founder)
    const grant: Grant = { op: 'GRANT', id: founder.id, role: 'owner', device, prefix: null, name: null, via: null }
    this.address = context.address
    this.context = context
    this.isPublic = isPublic
    this.founder = founder.id
    this.rosters = new Rosters(new Ledger(context.hash, grant))
    this.keys = new Keys(context.address, this.rosters, this)
  }

  identities(): Promise<SigningIdentity[]> {
    return Promise.all([...new Set(this.signers)].map((signer) => signer()))
  }

  /** As of the whole log, or of a part of it. */
  roster(state: AccessReader, within?: Ancestry): Promise<Roster> {
    return this.rosters.of(state, within)
  }

  /** As the author of the entry knew it. */
  rosterBefore(entry: DatabaseEntry, state: AccessReader): Promise<Roster> {
    return this.rosters.before(entry, state)
  }

  /** The role with which an entry in the log counts. Undefined once a removal that has not seen it voids it. */
  async roleFor(entry: DatabaseEntry, state: AccessReader, within?: Ancestry): Promise<Role | undefined> {
    return (await this.rosters.standing(entry, state, await this.roster(state, within)))?.role
  }

  /** Whether an entry of the store type that touches `keys` counts. */
  async counts(
    entry: DatabaseEntry,
    keys: readonly string[],
    state: AccessReader,
    within?: Ancestry,
  ): Promise<boolean> {
    return this.allows(await this.rosters.standing(entry, state, await this.roster(state, within)), keys)
  }

  async allows(standing: Standing | undefined, keys: readonly string[]): Promise<boolean> {
    if (!atLeast(standing?.role, 'writer')) return false
    for (const { control } of standing!.grants) {
      const prefix = control.prefix === null ? '' : await this.prefixOf(control)
      if (prefix === undefined || uncovered(keys, prefix).length > 0) return false
    }
    return true
  }

  /** The prefix to show for a member. Of several that were given side by side all hold, and this is the newest. */
  async limitOf({ role, grants }: Standing): Promise<string | undefined> {
    const limited = role === 'writer' ? newest(grants.filter(({ control }) => control.prefix !== null)) : undefined
    return limited && this.prefixOf(limited.control)
  }

  /** Empty for all keys. Undefined if it cannot be decrypted, and then it allows nothing. */
  async prefixOf(grant: Grant): Promise<string | undefined> {
    if (!(grant.prefix instanceof Uint8Array)) return grant.prefix ?? ''
    if (this.#prefixes.has(grant)) return this.#prefixes.get(grant)
    const epoch = await this.keys.epoch(headerOf(grant.prefix)!.epoch)
    try {
      if (epoch)
        this.#prefixes.set(grant, new TextDecoder('utf-8', { ignoreBOM: true }).decode(epoch.decrypt(grant.prefix)))
    } catch {
      return undefined
    }
    return this.#prefixes.get(grant)
  }

  /** Admits a person, or adds a device of a member and raises their role if that is lower. Then gives the keys. */
  async *admit(state: AccessReader, identity: SigningIdentity, card: Card, terms: Terms): AsyncGenerator<Operation> {
    const person = (await this.roster(state)).person(card.id)
    if (person && terms.role === 'keeper' && person.role !== 'keeper') {
      const advice = 'a keeper needs an identity of its own'
      throw new HashloomError(
        'ERR_INVALID',
        `${card.id} is ${aRole(person.role)}, so their devices get keys; ${advice}`,
      )
    }
    if (person) yield* this.enrol(state, identity, card, terms.via)
    if (!atLeast(person?.role, terms.role))
      yield* this.grant(state, identity, card.id, terms, person ? undefined : card)
  }

  /** Adds a device of a member, unless it is there, and gives it the keys. */
  async *enrol(state: AccessReader, identity: SigningIdentity, card: Card, via?: string): AsyncGenerator<Operation> {
    const seat = (await this.roster(state)).seat(card.id, card.publicKey)
    if (!seat || seat.unconfirmed || (card.holdsRoot && !seat.device.holdsRoot)) {
      yield { op: 'DEVICE', key: card.id, value: { card: card.bytes, ...(via ? { via } : {}) } }
    }
    yield* this.keys.share(state, identity)
  }

  /** Gives a role, and then the keys that go with it. */
  async *grant(
    state: AccessReader,
    identity: SigningIdentity,
    id: string,
    { role, prefix, name, via }: Terms,
    card?: Card,
  ): AsyncGenerator<Operation> {
    // A reader who is admitted to an empty database then has a key to tell by that all is well.
    const needsKey = !this.isPublic && (prefix || (card && atLeast(role, 'reader')))
    const epoch = needsKey ? yield* this.keys.writable(state, identity) : undefined
    const hidden = prefix && epoch ? epoch.encrypt(new TextEncoder().encode(prefix)) : prefix
    const fields = Object.entries({ role, prefix: hidden, name, via, card: card?.bytes })
    yield { op: 'GRANT', key: id, value: Object.fromEntries(fields.filter(([, value]) => value)) }
    yield* this.keys.share(state, identity)
  }

  /** The card by which this device can add itself: it holds the root key of a member, and is not listed as such. */
  async recoveryCard(roster: Roster, identity: SigningIdentity): Promise<Uint8Array | undefined> {
    const { id, publicKey } = identity
    if (!roster.person(id) || roster.seat(id, publicKey) || roster.isDropped(id, publicKey)) return undefined
    const { root, card } = await deviceKeys(identity)
    return root && card
  }

  /** Adds this device if it can, as after its person has lost every other. */
  async *recover(state: AccessReader, identity: SigningIdentity): AsyncGenerator<Operation> {
    const card = await this.recoveryCard(await this.roster(state), identity)
    if (card) yield { op: 'DEVICE', key: identity.id, value: { card } }
  }
}
