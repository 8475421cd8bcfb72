// An entry names a limited number of heads. After many writers were apart, or after a flood, a write would therefore miss
// its own grant or epoch, and a removal would void writes that had arrived. So empty entries join the heads first.
import type { SessionController } from '@hashloom/interface'
import type { Core } from './core.ts'
import type { Addition } from './extension.ts'
import { lacksRole } from './roster/admission.ts'

const MERGE = 'MERGE'
const MAX_ACTS = 100

export function merging(core: Core): Addition {
  const controller: Pick<SessionController, 'joinHeads'> = {
    async joinHeads(state, { id, publicKey }) {
      const roster = await core.roster(state)
      const seat = roster.seat(id, publicKey)
      if (seat === undefined || seat.unconfirmed) return undefined
      const own = [seat.added, ...seat.grants].filter(({ number }) => number > 0).flatMap(({ hashes }) => hashes)
      const parents = roster.heads.slice(0, MAX_ACTS).map(({ hash }) => hash)
      for (const hash of own.slice(0, MAX_ACTS)) if (await state.log.get(hash)) parents.push(hash)
      return { operation: { op: MERGE, key: null, value: null }, parents }
    },
  }
  return {
    controller,
    kinds: {
      [MERGE]: {
        admit({ hash, author, clock, operation }, seen) {
          if (operation!.key !== null || operation!.value !== null) return `entry ${hash} is a malformed ${MERGE}`
          const objection = lacksRole(seen, { id: author, publicKey: clock.id }, 'keeper')
          return objection === undefined || `${author} may not write to ${core.address}: ${objection}`
        },
      },
    },
  }
}
