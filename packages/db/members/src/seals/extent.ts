// Which entries a seal covers, if it is to leave the newest alone.
import type { Position } from '@hashloom/database/history'
import type { AbortOptions } from '@hashloom/interface'
import type { Context } from './context.ts'

/** The sequence number of the last entry to cover. A seal covers all that earlier ones do, and twins together. */
export async function lastCovered({ view, register }: Context, { length }: Position, keep: number): Promise<number> {
  if (keep === 0) return length
  const { log } = view
  let last = Math.max(0, length - keep)
  for (const { heads } of await register.all(view, (await register.summary(view)).newest)) {
    for (const head of heads) last = Math.max(last, (await log.seqOf(head)) ?? 0)
  }
  for (let seen = 0; seen < last; ) {
    const [from, to] = [seen, last]
    seen = last
    for await (const { hash } of log.inSequence(from, to)) {
      for (const twin of await log.twins(await log.load(hash))) last = Math.max(last, (await log.seqOf(twin))!)
    }
  }
  return Math.min(last, length)
}

/** The newest of the entries up to a sequence number, and of those that were dropped before. */
export async function headsAt({ view, log: pruning }: Context, last: number, options: AbortOptions): Promise<string[]> {
  const { log } = view
  const heads = new Set((await pruning.current(options))?.heads)
  const named = new Set<string>()
  for await (const { hash } of log.inSequence(0, last, options)) {
    heads.add(hash)
    for (const parent of (await log.load(hash)).next) if (!heads.delete(parent)) named.add(parent)
  }
  // An entry that stays may have only dropped children, which name it no more.
  for (const hash of [...heads].filter((head) => !named.has(head))) {
    if (await (await log.ancestry([...heads].filter((other) => other !== hash))).has(hash)) heads.delete(hash)
  }
  return [...heads].filter((head) => !named.has(head))
}
