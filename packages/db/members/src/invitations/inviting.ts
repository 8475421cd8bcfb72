import { type AbortOptions, type AccessSession, HashloomError } from '@hashloom/interface'
import { randomSecp256k1Key } from '@hashloom/keys/secp256k1'
import { checkProtection } from '@hashloom/protection'
import { encodeText } from '@hashloom/text'
import type { Core } from '../core.ts'
import type { Seat } from '../joining/seat.ts'
import { checkPlaces, isTime, MAX_PLACES } from '../joining/shapes.ts'
import { checkTerms } from '../managing.ts'
import type { Role } from '../roles.ts'
import type { Grant } from '../roster/controls.ts'
import {
  admissionsIn,
  type InvitationRow,
  invitationRow,
  invitationRows,
  isInvitationKey,
  standingOf,
} from './entries.ts'
import { formatTicket, keyOf, parseTicket, vouch } from './text.ts'

/** What `invite` takes. */
export interface InviteOptions extends AbortOptions {
  /** The default is `writer`. */
  readonly role?: Role | undefined
  /** Limits a writer to the keys that start with it. */
  readonly prefix?: string | undefined
  /** How many people may come in by it. The default is 1. */
  readonly uses?: number | undefined
  /** In milliseconds. The default is seven days. */
  readonly expiresIn?: number | undefined
  /** Where a joiner is to dial, beside this node's addresses and those of the database's peers. */
  readonly peers?: readonly string[] | undefined
}

/** An invitation as the log has it. Its text is stored nowhere. */
export interface Invitation {
  /** The public half of its key, in hex. */
  readonly id: string
  /** What it gives. */
  readonly role: Role
  /** The keys that it limits a writer to. A keeper cannot read it. */
  readonly prefix?: string
  /** The id of the person who made it. */
  readonly issuer: string
  /** How many people it is for. */
  readonly uses: number
  /** The ids of those who came in by it. There are more than `uses` if admins who were apart each admitted somebody. */
  readonly admitted: readonly string[]
  /** In milliseconds since 1970. */
  readonly expires: number
  /** `overused` has admitted too many. They all stay members until one is removed. */
  readonly state: 'open' | 'used up' | 'overused' | 'expired' | 'withdrawn'
}

/** Lets people in by a text. */
export interface Inviting {
  /** The text that `node.join` takes, fit for a URL's fragment. Whoever has it can come in, so pass it on privately. */
  invite(options?: InviteOptions): Promise<string>
  /** All that were ever made, oldest first. */
  invitations(options?: AbortOptions): Promise<Invitation[]>
  /** Ends an invitation, given by its id or its text, with the requests that wait. Those who came in by it stay. */
  withdraw(invitation: string, options?: AbortOptions): Promise<void>
  /** Admits the requests that wait at connected keepers. That happens by itself; await this before going offline. */
  admitWaiting(options?: AbortOptions): Promise<void>
  /** The addresses at which other members were last found. The node dials them whenever the database replicates. */
  peers(): Promise<string[]>
}

const WEEK_MS = 7 * 86_400_000
/** Each makes the text some 130 characters longer. */
const PLACES_IN_TEXT = 8

/** Undefined if this device cannot decrypt it. */
export function prefixOf(core: Core, { prefix }: InvitationRow): Promise<string | undefined> {
  return core.prefixOf({ prefix } as Grant)
}

export function inviting(core: Core, session: AccessSession, seat: Seat | undefined): Inviting {
  const { address } = core
  const invalid = (message: string): HashloomError => new HashloomError('ERR_INVALID', message)

  return {
    async invite(options = {}) {
      const { role, prefix } = checkTerms('members.invite', options, options?.role ?? 'writer')
      const { uses = 1, expiresIn = WEEK_MS, peers = [], signal } = options
      const expires = Date.now() + Math.ceil(expiresIn)
      if (!Number.isSafeInteger(uses) || uses < 1) throw invalid('uses is a whole number, 1 or more')
      if (typeof expiresIn !== 'number' || !(expiresIn > 0) || !isTime(expires)) {
        throw invalid('expiresIn is a number of milliseconds, above 0 and finite')
      }
      checkPlaces(peers)
      if (!seat)
        throw new HashloomError(
          'ERR_UNSUPPORTED',
          `nobody would answer an invitation to ${address}: open it with a node`,
        )
      const secret = randomSecp256k1Key()
      const key = await keyOf(secret)
      await session.write(
        async function* (state, identity) {
          yield* core.recover(state, identity)
          const epoch = prefix && !core.isPublic ? yield* core.keys.writable(state, identity) : undefined
          const limit = prefix ? { prefix: epoch?.encrypt(encodeText(prefix, 'a prefix')) ?? prefix } : {}
          yield { op: 'INVITE', key, value: { role, uses, expires, ...limit } }
        },
        { signal },
      )
      const known = (await seat.places()).slice(0, PLACES_IN_TEXT)
      const places = [...new Set([...peers, ...known])].slice(0, MAX_PLACES)
      return formatTicket({
        address,
        secret,
        places,
        voucher: await vouch(await session.identity(), address, key, expires),
      })
    },

    async invitations(options) {
      const state = await session.state(options)
      const roster = await core.roster(state)
      const admissions = admissionsIn(roster)
      const list: Invitation[] = []
      for (const row of await invitationRows(state)) {
        const { key: id, role, author: issuer, uses, expires } = row
        const { admitted, withdrawn } = await standingOf(row, state, roster, admissions.get(id) ?? [])
        const spent = admitted.length > uses ? 'overused' : admitted.length === uses ? 'used up' : undefined
        const standing = withdrawn === undefined ? (spent ?? (Date.now() >= expires ? 'expired' : 'open')) : 'withdrawn'
        const prefix = await prefixOf(core, row)
        list.push({ id, role, ...(prefix ? { prefix } : {}), issuer, uses, admitted, expires, state: standing })
      }
      return list
    },

    async withdraw(invitation, options = {}) {
      checkProtection('members.withdraw', options)
      const isText = typeof invitation !== 'string' || /hashloom/i.test(invitation)
      const ticket = isText ? parseTicket(invitation) : undefined
      if (ticket && ticket.address !== address)
        throw invalid(`that is an invitation to ${ticket.address}, not to ${address}`)
      const key = ticket ? await keyOf(ticket.secret) : invitation
      await session.write(
        async function* (state, identity) {
          // A text may be withdrawn before its entry has come.
          if (!ticket && !(isInvitationKey(key) && (await invitationRow(state, key)))) {
            throw new HashloomError(
              'ERR_NOT_FOUND',
              `${JSON.stringify(key.slice(0, 100))} is no invitation to ${address}`,
            )
          }
          yield* core.recover(state, identity)
          yield { op: 'WITHDRAW', key, value: null }
        },
        { signal: options.signal },
      )
    },

    admitWaiting: async (options) => seat?.collect(options),
    peers: async () => (await seat?.others()) ?? [],
  }
}
