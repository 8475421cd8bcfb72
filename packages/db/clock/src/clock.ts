import type { Clock } from '@hashloom/interface'

/** As much of an entry as its place in the order depends on. */
export interface Ordered {
  /** Its Lamport time, and its writer's public key as `id`. */
  readonly clock: Clock
  /** The hash of its block, as text. */
  readonly hash: string
}

function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** By time, then by id. Negative if `a` is the older. */
export function compareClocks(a: Clock, b: Clock): number {
  return a.time - b.time || compareText(a.id, b.id)
}

/** Oldest first. The hash decides between equal clocks, which one key makes by writing from two places. */
export function compareEntries(a: Ordered, b: Ordered): number {
  return compareClocks(a.clock, b.clock) || compareText(a.hash, b.hash)
}

/** The time of an entry whose parents have these times. A first entry has time 1. */
export function nextTime(parentTimes: Iterable<number>): number {
  let latest = 0
  for (const time of parentTimes) if (time > latest) latest = time
  return latest + 1
}
