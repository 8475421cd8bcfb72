import fs from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { openTable, type Table, TRANSACTION_KEYS } from './lmdb.ts'

const TRANSACTION_BYTES = 4 << 20

/**
 * Writes a table's rows, as they are now, into a new file, which it does not flush. LMDB's own copy takes whole pages,
 * with what deleted rows have left between the others and in the keys of the branches. This one also fills each page.
 * `step` is called between transactions, and throws to end it.
 */
export async function copyRows(table: Table, path: string, step: () => void): Promise<void> {
  const copy = openTable(path, { flushes: false })
  table.resetReadTxn()
  const transaction = table.useReadTransaction()
  try {
    for (let start = '\0', first = true, more = true; more; first = false) {
      step()
      more = false
      copy.transactionSync(() => {
        let [rows, bytes] = [0, 0]
        for (const { key, value } of table.getRange({ start, exclusiveStart: !first, transaction })) {
          // The typings lack the result. False is for a key out of order, and such a row would be lost.
          if ((copy.putSync(key, value, { append: true }) as unknown) === false) copy.putSync(key, value)
          start = key
          bytes += value.length
          more = ++rows >= TRANSACTION_KEYS || bytes >= TRANSACTION_BYTES
          if (more) break
        }
      })
      await setImmediate()
    }
  } finally {
    transaction.done()
    await copy.close()
    fs.rmSync(`${path}-lock`, { force: true })
  }
}
