import type { Context } from '../context.ts'
import { Chore } from '../flow/chore.ts'
import { Backoff, type Scope } from '../flow/scope.ts'
import { walk } from './walker.ts'

const AT_ONCE = 64

/**
 * Keeps looking for the blocks that staged entries wait for, whoever sent those and also after a restart. So a branch
 * completes when its block turns up, at any peer or in the local store.
 */
export function recovery(context: Context): Chore {
  const { replica, scope, retryDelay } = context
  const backoff = new Backoff(retryDelay)
  let offset = 0

  async function fetchSome(attempt: Scope): Promise<void> {
    const fetched = await context.walks.take(attempt)
    const missing = await replica.missing({ limit: offset + AT_ONCE })
    // Each round takes the next few, so that blocks which never come do not hide the others.
    const wanted = missing.slice(offset < missing.length ? offset : 0)
    offset = wanted.length === AT_ONCE && missing.length > offset ? offset + AT_ONCE : 0
    if (wanted.length === 0) return
    if ((await walk(context, attempt, wanted, { from: '', fetched })).applied > 0) backoff.reset()
  }

  const chore = new Chore(context, scope, async () => {
    // The peer that sent the entries gets the first try.
    await scope.sleep(retryDelay)
    await scope.within(fetchSome).catch((error) => context.report(error))
    scope.check()
    if ((await replica.stat()).staged > 0) chore.later(backoff.next())
    else backoff.reset()
  })
  return chore
}
