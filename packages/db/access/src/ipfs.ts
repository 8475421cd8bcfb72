import { type AccessControllerType, HashloomError, type Verdict } from '@hashloom/interface'
import { type Access, idsIn, shippedAccess } from './api.ts'

/** A fixed list of writers, which is part of the address. OrbitDB's default, and ours. */
export const ipfsAccess: AccessControllerType<Access> = {
  type: 'ipfs',
  speaksFor: ({ address, settings }, { id }) => id !== '*' && idsIn(settings, 'write', address).includes(id),
  open({ address, settings }) {
    const writers = new Set(idsIn(settings, 'write', address))
    const screen = (author: string): Verdict =>
      writers.has(author) || writers.has('*') || `${author} may not write to ${address}: it is not in the write list`
    const fixed = async (): Promise<never> => {
      const advice = "create a database with access: 'capabilities' to grant and revoke"
      throw new HashloomError('ERR_UNSUPPORTED', `the write list of ${address} is fixed; ${advice}`)
    }
    return {
      screen,
      canAppend: ({ author }) => screen(author),
      api: () =>
        shippedAccess(writers, {
          grants: async () => Array.from(writers, (id) => ({ capability: 'write', id })),
          grant: fixed,
          revoke: fixed,
        }),
    }
  },
}
