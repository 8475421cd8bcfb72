import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { Store } from './store.ts'
import { addRow, decodeSum, encodeSum, SUM, SUMMED, sumOfRows } from './tables/data-sum.ts'
import { restoreOrder, setValue } from './tables/data-table.ts'

const STEP_ROWS = 4096

/** Throws unless the rows of the data table add up to their sum. Writers carry on meanwhile. */
export async function checkData({ state, committer, directory }: Store, options?: AbortOptions): Promise<void> {
  const view = committer.read(options, () => state.tableView())
  try {
    const expected = committer.read(options, () => decodeSum(view.get(SUM)))
    if (expected === undefined) return
    let sum = 0
    for (const span of SUMMED) {
      const rows = view.rows(span)
      const step = () => rows.next()
      for (let count = 1, row = committer.read(options, step); !row.done; row = committer.read(options, step)) {
        sum = addRow(sum, row.value)
        if (count++ % STEP_ROWS === 0) await setImmediate()
      }
    }
    if (sum === expected) return
    throw new HashloomError(
      'ERR_CORRUPT',
      `${join(directory, 'data.mdb')} is damaged: a pin, a key, a root or a list of kept blocks is not as it was ` +
        'written. Restore the repository from a backup. Or copy out what you need, and go on with what is there by ' +
        '"repo verify --accept-data"; a collection may then delete blocks that were kept',
    )
  } finally {
    view.release()
  }
}

/** From now on, the rows of the data table count as right. */
export function acceptData({ tables, writeLock, committer }: Store, options?: AbortOptions): Promise<void> {
  const accept = (): void => {
    restoreOrder(tables.data)
    setValue(tables.data, SUM, encodeSum(sumOfRows(tables.data)))
  }
  return committer.free(options, () =>
    writeLock.run(() => void (tables.follow() && tables.data.transactionSync(accept)), options),
  )
}
