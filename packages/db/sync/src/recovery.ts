import type { Context } from './context.ts'
import { Backoff } from './flow/scope.ts'
import { walk } from './walker.ts'

const AT_ONCE = 64

/**
 * Keeps looking for the blocks that staged entries wait for, whoever sent those and also after a restart. So a branch
 * completes when its block turns up, at any peer or in the local store.
 */
export async function recover(context: Context): Promise<never> {
  const { replica, scope, retryDelay } = context
  const staged = context.staged.listen(scope)
  const backoff = new Backoff(retryDelay)
  for (let offset = 0; ; ) {
    if ((await replica.stat()).staged === 0) {
      backoff.reset()
      await staged.wait(scope)
    }
    // The peer that sent the entries gets the first try.
    await scope.sleep(retryDelay)
    try {
      await scope.within(async (attempt) => {
        const fetched = await context.walks.take(attempt)
        const missing = await replica.missing({ limit: offset + AT_ONCE })
        // Each round takes the next few, so that blocks which never come do not hide the others.
        const wanted = missing.slice(offset < missing.length ? offset : 0)
        offset = wanted.length === AT_ONCE && missing.length > offset ? offset + AT_ONCE : 0
        if (wanted.length === 0) return
        if ((await walk(context, attempt, wanted, { from: '', fetched })).applied > 0) backoff.reset()
      })
    } catch (error) {
      scope.signal.throwIfAborted()
      context.report(error)
    }
    if ((await replica.stat()).staged > 0) await staged.wait(scope, backoff.next())
  }
}
