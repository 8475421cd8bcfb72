import { type AbortOptions, type AccessHandle, HashloomError } from '@hashloom/interface'
import { type Access, checkGrantee, type Grant, notHeld, shippedAccess } from '../api.ts'
import { readControl } from './control.ts'
import { HOLDERS, type HolderRecord, holderOf, holderRecord } from './holders.ts'
import { Rights, type Rules } from './rights.ts'

/** `db.access` of a database with capabilities. */
export function managing(handle: AccessHandle, rules: Rules, address: string): Access {
  const { owners } = rules

  function check(capability: string, id: string, prefix: string | undefined): void {
    checkGrantee(capability, id)
    const fault = readControl({ op: 'GRANT', key: id, value: { capability, prefix } })
    if (typeof fault === 'string') throw new HashloomError('ERR_INVALID', fault)
  }

  async function grants(options?: AbortOptions): Promise<Grant[]> {
    const state = await handle.state(options)
    const rights = new Rights(rules, state)
    const found: Grant[] = Array.from(owners, (id) => ({ capability: 'owner', id }))
    for await (const { key: id, value } of state.table<HolderRecord>(HOLDERS).range({}, options)) {
      const holder = holderOf(value)
      const standing = new Map<string, Grant>()
      for (const grant of holder.grants) {
        const { capability, prefix } = grant
        if (await rights.stands(holder, grant))
          standing.set(capability + prefix, { capability, id, ...(prefix ? { prefix } : {}) })
      }
      for (const name of [...standing.keys()].sort()) found.push(standing.get(name)!)
    }
    return found
  }

  return shippedAccess(owners, {
    grants,
    async grant(capability, id, { prefix, signal } = {}) {
      check(capability, id, prefix)
      const value = prefix ? { capability, prefix } : { capability }
      return (await handle.append(async () => [{ op: 'GRANT', key: id, value }], { signal }))[0]!
    },
    async revoke(capability, id, { prefix, signal } = {}) {
      if (owners.has(id))
        throw new HashloomError('ERR_DENIED', `${id} is an owner of ${address}, and cannot be revoked`)
      check(capability, id, prefix)
      const [hash] = await handle.append(
        async (state) => {
          const holder = await holderRecord(state, id)
          // Those that an admin has revoked are named again: that revocation may yet stop counting.
          const gone = new Set(holder.revocations.flatMap(({ author, digests }) => (owners.has(author) ? digests : [])))
          const grants = holder.grants
            .filter((grant) => grant.capability === capability && (prefix ?? grant.prefix) === grant.prefix)
            .filter(({ digest }) => !gone.has(digest))
            .map(({ hash }) => hash)
          if (grants.length === 0) throw notHeld(capability, id, address)
          return [{ op: 'REVOKE', key: id, value: { capability, grants } }]
        },
        { signal },
      )
      return hash!
    },
  })
}
