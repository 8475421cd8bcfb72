import type { CommitQueue } from '../commit/queue.ts'
import { ROW } from '../storage/layout.ts'
import type { Rows } from '../storage/rows.ts'

const INDEX_ROWS: readonly string[] = [ROW.index, ROW.leftOut, ROW.note]

/**
 * The committed rows, as they are before a cut or after it. A cut can begin at any time and in any process, and empties
 * the rows before it fills them again, so a read that found a new epoch behind it waits and is made again.
 */
export function wholeRows(queue: CommitQueue, settle: (() => Promise<void>) | undefined): Rows {
  const { committer } = queue
  /** The last epoch in which the log, and the index, are known to have been whole. */
  const whole: { log?: string; index?: string } = {}

  /** Call it before a read. What it returns says afterwards whether the read stands. */
  function begin(key: string): () => Promise<boolean> {
    const part = INDEX_ROWS.includes(key[0]!) ? 'index' : 'log'
    const before = whole[part]
    return async () => {
      const now = await committer.state()
      if (now === undefined || now.phase === 'drop' || now.epoch === before) return true
      const { epoch } = await queue.settled()
      if (part === 'index') await settle?.()
      whole[part] = epoch
      return false
    }
  }

  return {
    async get(key) {
      for (;;) {
        const stands = begin(key)
        const value = await committer.rows.get(key)
        if (await stands()) return value
      }
    },
    async *scan(prefix, range, options) {
      for (;;) {
        const stands = begin(prefix)
        // All pairs of a scan are from the moment of its first.
        let stood: boolean | undefined
        for await (const pair of committer.rows.scan(prefix, range, options)) {
          stood ??= await stands()
          if (!stood) break
          yield pair
        }
        // Also after the last pair: a cut may have taken some of them away meanwhile, and the caller can then tell.
        if (stood !== false && ((await stands()) || stood)) return
      }
    },
  }
}
