import type { Access, Grant } from '@hashloom/grants'
import { shippedAccess } from '@hashloom/grants'
import { type AbortOptions, type AccessHandle, HashloomError } from '@hashloom/interface'
import type { Core } from './core.ts'

/** `db.access`, for programs that ask any database who may write. Changes go through `db.members`. */
export function accessOf(core: Core, handle: AccessHandle): Access {
  async function grants(options?: AbortOptions): Promise<Grant[]> {
    const found: Grant[] = []
    for (const person of (await core.roster(await handle.state(options))).members()) {
      const { id, role } = person
      const prefix = await core.limitOf(person)
      found.push({ capability: role === 'writer' ? 'write' : role, id, ...(prefix ? { prefix } : {}) })
    }
    return found
  }

  const refuse = (instead: string) => (): Promise<never> =>
    Promise.reject(
      new HashloomError('ERR_UNSUPPORTED', `${core.address} has members in place of grants; use ${instead}`),
    )

  return shippedAccess([core.founder], {
    grants,
    grant: refuse('members.add or members.invite'),
    revoke: refuse('members.remove'),
  })
}
