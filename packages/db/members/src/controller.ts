import { hosted, uniqueLocator } from '@hashloom/database/hosting'
import {
  type AccessReader,
  type DatabaseEntry,
  HashloomError,
  type ReplicationHooks,
  type SessionController,
  type UniqueControllerType,
} from '@hashloom/interface'
import { accessOf } from './access.ts'
import { Core } from './core.ts'
import type { Addition, Kind } from './extension.ts'
import { EXTENSIONS } from './extensions.ts'
import { withPreviews } from './keys/preview.ts'
import { managing } from './managing.ts'
import { againstControl, againstWrite } from './roster/admission.ts'
import { affectedBy } from './roster/affected.ts'
import { type Control, isControl, readControl } from './roster/controls.ts'
import { secrecyOf } from './secrecy.ts'
import { isFounder, readSettings, type Settings, uniqueSettings } from './settings.ts'
import { keepTending, tend } from './upkeep.ts'

/** Where `db.members` has the work that otherwise runs in the background, for tests that decide when it does. */
export const TEND: unique symbol = Symbol('tend')
/** Where it has its `core` and `session`, for tests that misbehave. */
export const INSIDE: unique symbol = Symbol('inside')

/**
 * Members with roles and devices, as entries of the log that they guard. Unless the database is made with
 * `public: true`, its payloads are encrypted under keys that only the devices of current readers are given.
 */
export const membersAccess: UniqueControllerType = {
  type: 'members',
  locate: uniqueLocator(uniqueSettings),
  isPrivate: (settings) => (settings as Partial<Settings> | null)?.public !== true,
  speaksFor: isFounder,
  async open(context) {
    const { founder, isPublic } = await readSettings(context.settings, context.address)
    const core = new Core(context, founder, isPublic)
    const additions = EXTENSIONS.map((extension) => extension(core))
    const others: { replication?: object }[] = additions.map(({ controller }) => controller ?? {})
    const hooks: ReplicationHooks = Object.assign({}, ...others.map(({ replication }) => replication))
    return Object.assign(
      {},
      ...others,
      { replication: isPublic ? hooks : withPreviews(core, hooks) },
      hosted(controllerOf(core, additions)),
    )
  },
}

function controllerOf(core: Core, additions: readonly Addition[]): SessionController {
  const { address, isPublic, rosters } = core
  const kinds = new Map(additions.flatMap(({ kinds = {} }) => Object.entries(kinds)))
  core.owns = (operation) => isControl(operation) || kinds.has(operation.op)
  const overrides = additions.filter(({ counts }) => counts)
  const kindOf = ({ operation }: DatabaseEntry): Kind | undefined => operation && kinds.get(operation.op)
  /** Saves checking the signatures of a card a second time. */
  const controls = new WeakMap<DatabaseEntry, Control | string>()
  /** The ids that handles of this process write with. */
  const locals = new Set<string>()

  async function controlOf(entry: DatabaseEntry): Promise<Control | string> {
    const control = controls.get(entry) ?? (await readControl(entry.operation!))
    controls.set(entry, control)
    return control
  }

  async function objectionTo(entry: DatabaseEntry, state: AccessReader): Promise<string | undefined> {
    const seen = await rosters.before(entry, state)
    const author = { id: entry.author, publicKey: entry.clock.id }
    if (!isControl(entry.operation)) {
      const objection = againstWrite(seen, author, entry.ciphertext, isPublic)
      return objection && `${entry.author} may not write to ${address}: ${objection}`
    }
    const control = await controlOf(entry)
    if (typeof control === 'string') return `entry ${entry.hash} is a malformed ${entry.operation!.op}: ${control}`
    const objection = againstControl(seen, author, control, isPublic)
    return objection && `${entry.author} may not make this change to the members of ${address}: ${objection}`
  }

  return {
    secrecy: isPublic ? undefined : secrecyOf(core),
    api: (handle) => accessOf(core, handle),
    owns: core.owns,
    hashloomOnly: true,

    async canAppend(entry, state) {
      const kind = kindOf(entry)
      if (kind) return kind.admit(entry, await rosters.before(entry, state), state)
      return (await objectionTo(entry, state)) ?? true
    },

    async canWrite(entry, keys, state) {
      locals.add(entry.author)
      for (const { canWrite } of additions) {
        const verdict = (await canWrite?.(entry, state)) ?? true
        if (verdict !== true) return verdict
      }
      if (kindOf(entry) || isControl(entry.operation)) return true
      const seat = (await rosters.before(entry, state)).seat(entry.author, entry.clock.id)
      if (await core.allows(seat, keys)) return true
      const what = keys.length > 0 ? `${JSON.stringify(keys.join(', ').slice(0, 200))} in` : 'without a key to'
      return `${entry.author} may not write ${what} ${address}: their role is limited to a prefix`
    },

    async record(entry, state) {
      if (!isControl(entry.operation)) return kindOf(entry)?.record?.(entry, state)
      await rosters.record(entry, (await controlOf(entry)) as Control, state)
    },

    async counts(entry, keys, state, within) {
      for (const { counts } of overrides) {
        const answer = await counts!(entry, keys, state, within)
        if (answer !== undefined) return answer
      }
      return core.counts(entry, keys, state, within)
    },

    async *affected(entry, state) {
      if (isControl(entry.operation)) yield* affectedBy(entry, state, await core.roster(state))
      else yield* kindOf(entry)?.affected?.(entry, state) ?? []
    },

    voidReport(authors) {
      const { length } = authors.filter((author) => locals.has(author))
      if (length === 0) return undefined
      const what = length === 1 ? `a write of yours to ${address} has` : `${length} writes of yours to ${address} have`
      const why = 'the members were changed meanwhile; members.voided() gives what you wrote'
      return new HashloomError('ERR_VOID', `${what} stopped counting, since ${why}`)
    },

    async enter(signer, committed) {
      locals.add((await signer()).id)
      core.committed = committed
      core.signers.push(signer)
      return () => void core.signers.splice(core.signers.indexOf(signer), 1)
    },

    attach(session) {
      const added = additions.flatMap((addition) => addition.attach?.(session) ?? [])
      const members = Object.assign(managing(core, session), ...added.map(({ members }) => members))
      const stopTending = session.passive ? undefined : keepTending(core, session)
      Object.defineProperty(members, TEND, { value: () => tend(core, session) })
      Object.defineProperty(members, INSIDE, { value: { core, session } })
      return {
        members: Object.assign({}, ...added.map(({ handle }) => handle), { members }),
        close: async () => void (await Promise.all([stopTending?.(), ...added.map((one) => one.close?.())])),
      }
    },

    close: async () => void (await Promise.all(additions.map((addition) => addition.close?.()))),
  }
}
