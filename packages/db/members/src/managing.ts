import { readCard } from '@hashloom/identity/card'
import {
  type AbortOptions,
  type AccessReader,
  type AccessSession,
  HashloomError,
  type Operation,
  type SigningIdentity,
  type VoidWrite,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { checkText } from '@hashloom/text'
import type { Core } from './core.ts'
import { aRole, atLeast, isRole, ROLES, type Role } from './roles.ts'
import { isName } from './roster/controls.ts'
import { newest } from './roster/ledger.ts'
import type { Person, Roster } from './roster/roster.ts'
import { voidedBy } from './voided.ts'

/** A person who belongs to a database. */
export interface Member {
  /** The id that all their devices share: `node.identity.id`. */
  readonly id: string
  /** What they may do. */
  readonly role: Role
  /** What an admin has called them, or else what their card says. Nobody vouches for it. */
  readonly name: string | undefined
  /** The signing key of each device: `node.identity.publicKey`. */
  readonly devices: readonly string[]
  /** The keys that a writer is limited to. A keeper cannot read it. */
  readonly prefix?: string
  /**
   * Those of `devices` that were removed by somebody whose removal has since stopped counting. They get no new key and
   * cannot write until an admin confirms: the person with `setRole`, or a single device with `add`.
   */
  readonly unconfirmed?: readonly string[]
}

/** What `setRole` takes. */
export interface RoleOptions extends AbortOptions {
  /** Limits a writer to the keys that start with it. They still read all. */
  readonly prefix?: string | undefined
  /** What to call the member, in place of the name on their card. It is not encrypted. */
  readonly name?: string | undefined
}

/** What `add` takes. */
export interface AddOptions extends RoleOptions {
  /** The default is `writer`, and for a further device of a member, the role that they have. */
  readonly role?: Role | undefined
}

/** Who belongs to a database, and the means to change that. Each change is an entry, and needs no peer. */
export interface Membership {
  /** In the order of their admission. */
  list(options?: AbortOptions): Promise<Member[]>
  /** Admits the person, or the further device of a member, whose `node.identity.card()` this is. Resolves to their id. */
  add(card: string, options?: AddOptions): Promise<string>
  /** Changes a role. What the member has written, also out of reach, stays if both roles allow it. */
  setRole(id: string, role: Role, options?: RoleOptions): Promise<void>
  /** Shuts a person out of all that is written from now on. Their writes that have not arrived here stop counting. */
  remove(id: string, options?: AbortOptions): Promise<void>
  /** The same for one linked device. */
  removeDevice(publicKey: string, options?: AbortOptions): Promise<void>
  /** This person's writes that do not count, as after a removal or a change of role that had not seen them. */
  voided(options?: AbortOptions): Promise<VoidWrite[]>
}

type Steps = (roster: Roster, state: AccessReader, identity: SigningIdentity) => AsyncIterable<Operation>

export function managing(core: Core, session: AccessSession): Membership {
  const { address, keys } = core

  async function write(options: AbortOptions, steps: Steps): Promise<void> {
    await session.write(
      async function* (state, identity) {
        yield* core.recover(state, identity)
        yield* steps(await core.roster(state), state, identity)
      },
      { signal: options.signal },
    )
  }

  function member(roster: Roster, id: string): Person {
    const person = typeof id === 'string' ? roster.person(id) : undefined
    if (person) return person
    throw new HashloomError('ERR_NOT_FOUND', `${shown(id)} is not the id of a member of ${address}`)
  }

  /** The next write would start the epoch. Done here, the remover bears the cost, and writers do not each start one. */
  async function* rotate(state: AccessReader, identity: SigningIdentity): AsyncGenerator<Operation> {
    const role = (await core.roster(state)).roleOf(identity.id, identity.publicKey)
    if (!core.isPublic && atLeast(role, 'reader')) yield* keys.writable(state, identity)
  }

  async function describe(roster: Roster, { id, role, seats, grants }: Person): Promise<Member> {
    const named = newest(
      roster.history(id).grants.filter((grant) => grant.control.name !== null && roster.judge.counts(grant)),
    )
    const name = named?.control.name ?? seats.find(({ device }) => device.name !== null)?.device.name ?? undefined
    const prefix = await core.limitOf({ role, grants })
    const unconfirmed = seats.filter((seat) => seat.unconfirmed).map(({ device }) => device.publicKey)
    return {
      ...{ id, role, name, devices: seats.map(({ device }) => device.publicKey) },
      ...(prefix ? { prefix } : {}),
      ...(unconfirmed.length > 0 ? { unconfirmed } : {}),
    }
  }

  return {
    async list(options) {
      const roster = await core.roster(await session.state(options))
      const since = ({ id }: Person): string =>
        roster
          .history(id)
          .grants.map(({ order }) => order)
          .sort()[0]!
      const people = roster.members().map((person) => ({ person, since: since(person) }))
      people.sort((a, b) => (a.since < b.since ? -1 : 1))
      return Promise.all(people.map(({ person }) => describe(roster, person)))
    },

    async add(text, options = {}) {
      const { role, prefix, name } = checkTerms('members.add', options, options?.role ?? 'writer')
      const card = await readCard(await text)
      await write(options, async function* (roster, state, identity) {
        const person = roster.person(card.id)
        if (person === undefined) return yield* core.admit(state, identity, card, { role, prefix, name })
        const has = person.role === 'owner' && !card.holdsRoot && role === 'admin' ? role : person.role
        const own = await describe(roster, person)
        if ((options.role ?? has) !== has || (prefix ?? own.prefix) !== own.prefix || (name ?? own.name) !== own.name) {
          const advice = 'leave out the options to add a device, or change them for the person with members.setRole'
          throw new HashloomError('ERR_INVALID', `${card.id} is ${aRole(person.role)} of ${address} already; ${advice}`)
        }
        yield* core.enrol(state, identity, card)
      })
      return card.id
    },

    async setRole(id, role, options = {}) {
      const terms = checkTerms('members.setRole', options, role)
      await write(options, async function* (roster, state, identity) {
        member(roster, id)
        yield* core.grant(state, identity, id, terms)
        yield* rotate(state, identity)
      })
    },

    remove: (id, options = {}) =>
      write(options, async function* (roster, state, identity) {
        member(roster, id)
        yield { op: 'REMOVE', key: id, value: null }
        yield* rotate(state, identity)
      }),

    removeDevice: (publicKey, options = {}) =>
      write(options, async function* (roster, state, identity) {
        const people = roster.members().filter(({ id }) => roster.seat(id, publicKey))
        if (people.length === 0) {
          throw new HashloomError('ERR_NOT_FOUND', `${shown(publicKey)} is not the key of a device in ${address}`)
        }
        // Whoever has a device's key can list it under a second id, and must not shield it by that.
        const linked = people.filter(({ id }) => !roster.seat(id, publicKey)!.device.holdsRoot)
        for (const { id } of linked.length > 0 ? linked : people) yield { op: 'DROP', key: id, value: { publicKey } }
        yield* rotate(state, identity)
      }),

    voided: (options) => voidedBy(core, session, options),
  }
}

/** Checks what a user gives as a role, a prefix and a name. */
export function checkTerms(
  call: string,
  options: RoleOptions,
  role: unknown,
): { role: Role; prefix: string | undefined; name: string | undefined } {
  const invalid = (message: string): HashloomError => new HashloomError('ERR_INVALID', message)
  if (typeof options !== 'object' || options === null) throw invalid(`${call} takes its options as an object`)
  checkProtection(call, options)
  const { prefix, name } = options
  if (!isRole(role)) throw invalid(`${shown(role)} is not a role; they are ${ROLES.join(', ')}`)
  if (prefix !== undefined) {
    if (typeof prefix !== 'string') throw invalid('a prefix is a text')
    if (role !== 'writer') throw invalid(`a prefix limits what a writer writes, and would not limit ${aRole(role)}`)
    checkText(prefix, 'a prefix')
  }
  if (name !== undefined && !isName(name)) throw invalid('a name is a short text, with no control character')
  return { role, prefix: prefix || undefined, name }
}

function shown(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 100)) : `a value of type ${typeof value}`
}
