import { beside } from '@hashloom/grants'
import { type AccessControllerType, type AccessReader, type DatabaseEntry, HashloomError } from '@hashloom/interface'
import { type Access, idsIn } from '../api.ts'
import { type Capability, type GrantControl, isControl, type RevokeControl, readControl } from './control.ts'
import { HOLDERS, type HolderRecord, Holders, holderRecord } from './holders.ts'
import { managing } from './managing.ts'
import { Rights, type Subject, voidGrants } from './rights.ts'

/** Every grant and revocation, by hash. */
const CONTROLS = 'controls'

interface ControlRecord {
  readonly op: 'GRANT' | 'REVOKE'
  readonly id: string
  readonly capability: Capability
  readonly digest: string
}

/**
 * Grants and revocations as entries of the log that they guard. An entry is admitted for good by what its author had
 * seen, and counts only while every revocation of its grant has seen it: so replicas agree, and nobody can back-date.
 */
export const capabilitiesAccess: AccessControllerType<Access> = {
  type: 'capabilities',
  async create({ write, block }) {
    if (!write.includes('*')) return block({ type: 'capabilities', owners: write })
    const advice = "name them in write, then use access.grant('write', '*')"
    throw new HashloomError('ERR_INVALID', `anyone cannot be an owner; ${advice}`)
  },
  speaksFor: ({ address, settings }, { id }) => idsIn(settings, 'owners', address).includes(id),
  open({ address, settings }) {
    const owners = new Set(idsIn(settings, 'owners', address))
    const rules = { owners, holders: new Holders() }
    const denied = (id: string, what = 'to'): string =>
      `${id} may not write ${what} ${address}; an owner can allow it with access.grant('write', id)`

    return {
      hashloomOnly: true,
      owns: isControl,
      api: (handle) => managing(handle, rules, address),

      async canAppend(entry, state) {
        if (owners.has(entry.author) && !isControl(entry.operation)) return true
        const rights = new Rights(rules, state)
        const subject = await arriving(entry, state)
        if (!(await rights.admits(subject))) return denied(entry.author)
        const control = isControl(entry.operation) ? readControl(entry.operation) : undefined
        if (typeof control === 'string') return `entry ${entry.hash} is a malformed grant or revocation: ${control}`
        if (control?.op !== 'REVOKE') return true
        for (const hash of control.grants) {
          const named = await state.table<ControlRecord>(CONTROLS).get(hash)
          const fits = named?.op === 'GRANT' && named.id === control.id && named.capability === control.capability
          if (fits && (await subject.before!.has(hash))) continue
          return `entry ${entry.hash} revokes something that is not a grant to that id among its ancestors`
        }
        return true
      },

      async canWrite(entry, keys, state) {
        if (owners.has(entry.author)) return true
        const rights = new Rights(rules, state)
        const subject = await arriving(entry, state)
        const control = controlOf(entry)
        if (control === undefined) {
          const what = keys.length > 0 ? `${JSON.stringify(keys.join(', ').slice(0, 200))} in` : 'to'
          return (await rights.mayWrite(subject, keys)) || denied(entry.author, what)
        }
        const who = control.capability === 'admin' ? 'an owner' : 'an owner or an admin'
        return (
          (await rights.mayControl(subject, control.capability)) ||
          `${entry.author} may not grant or revoke ${control.capability} in ${address}; only ${who} can`
        )
      },

      async record(entry, state) {
        const control = controlOf(entry)
        if (control === undefined) return
        const { hash, author, digest } = entry
        const { op, id, capability } = control
        const controls = state.table<ControlRecord>(CONTROLS)
        const rights = new Rights(rules, state)
        await controls.set(hash, { op, id, capability, digest })
        if (!(await rights.isEntitled({ hash, author }, capability))) {
          if (op === 'GRANT') await state.table(voidGrants(id)).set(hash, true)
          return
        }
        const holder = await holderRecord(state, id)
        if (control.op === 'GRANT') holder.grants.push({ hash, author, digest, capability, prefix: control.prefix })
        else {
          const named = await Promise.all(control.grants.map((grant) => controls.get(grant)))
          holder.revocations.push({ hash, author, digests: named.map((grant) => grant!.digest) })
        }
        await state.table<HolderRecord>(HOLDERS).set(id, holder)
      },

      counts: async ({ hash, author }, keys, state, within) =>
        owners.has(author) || new Rights(rules, state, within).mayWrite({ hash, author }, keys),

      // A grant changes nothing that is already here. A revocation changes what its subject did beside it; and if that
      // was an admin, what those did whom the admin had granted or revoked meanwhile.
      async *affected(entry, state) {
        const control = controlOf(entry)
        if (control?.op !== 'REVOKE') return
        const { hash, author } = entry
        if (!(await new Rights(rules, state).mayControl({ hash, author }, control.capability))) return
        for await (const other of beside(state.log, hash, control.id)) {
          const act = await state.table<ControlRecord>(CONTROLS).get(other)
          if (act === undefined) yield other
          else if (control.capability === 'admin') yield* beside(state.log, other, act.id)
        }
      },
    }
  },
}

async function arriving({ hash, author, next }: DatabaseEntry, { log }: AccessReader): Promise<Subject> {
  return { hash, author, before: await log.ancestry(next) }
}

/** Of an entry that was admitted, and so is well formed. */
function controlOf({ operation }: DatabaseEntry): GrantControl | RevokeControl | undefined {
  return isControl(operation) ? (readControl(operation) as GrantControl | RevokeControl) : undefined
}
