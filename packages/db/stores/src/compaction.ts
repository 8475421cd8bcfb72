import type { Compaction } from '@hashloom/interface'
import { checkedKey, keyedEffect } from './keyed.ts'

/** The newest put or del of a key decides. A del is kept, so that an older put that comes late still loses to it. */
export const newestWins: Compaction = {
  reduce: (operations) => operations.slice(-1),
  restate: (operations) => operations.map(({ operation }) => operation).filter(({ op }) => op === 'PUT'),
  async remove(key, db) {
    const deletion = { op: 'DEL', key: checkedKey(key), value: null }
    await db.append([deletion])
    return keyedEffect(deletion)!.keys!
  },
}
