// The rules of a log: parents, time, order and duplicates. The log in memory and the stored log both decide by these
// functions, which do no I/O, so the same operations give the same history in either.
import { compareEntries, nextTime, type Ordered } from '@hashloom/clock'
import type { Entry } from '@hashloom/interface'
import { fromSortable, sortable } from './sortable.ts'

// Parents

/** A flood of heads must not push an entry past the size of a block. Later entries take up the heads left out. */
export const MAX_PARENTS = 256

/** Where a new entry goes in the log. */
export interface Placement {
  readonly time: number
  /** Its parents, newest first. */
  readonly next: string[]
  /** Further ancestors, which let a peer fetch several entries at once. */
  readonly refs: string[]
}

/** How many of the log's newest entries `placeEntry` has to be given. */
export function newestNeeded(headCount: number, referencesCount: number): number {
  // When heads are left out, the newest entries need not be ancestors, so none is named.
  return headCount > MAX_PARENTS ? 0 : headCount + referencesCount
}

/** Places a new entry after `heads`. `newest` are hashes, newest first; `refs` is chosen from them as OrbitDB does. */
export function placeEntry(heads: readonly Ordered[], newest: readonly string[]): Placement {
  const parents = heads.length > 1 ? heads.toSorted(newestFirst).slice(0, MAX_PARENTS) : heads
  return {
    time: nextTime(parents.map(({ clock }) => clock.time)),
    next: parents.map(({ hash }) => hash),
    refs: newest.slice(heads.length),
  }
}

// Time

/** What is wrong with an entry's time, if anything. With only some of its parents' times, it need only be above them. */
export function timeFault(
  { hash, clock, next }: Pick<Entry, 'hash' | 'clock' | 'next'>,
  parentTimes: readonly number[],
): string | undefined {
  const least = nextTime(parentTimes)
  if (parentTimes.length < next.length) {
    return clock.time < least ? `entry ${hash} has a clock time that is not above its parents'` : undefined
  }
  return clock.time === least
    ? undefined
    : `entry ${hash} has clock time ${clock.time}, but its parents give it ${least}`
}

// Order

const CLOCK_ID_LENGTH = 66
const HASH_LENGTH = 49

/** By time, then clock id, then hash. */
export function oldestFirst(a: Ordered, b: Ordered): number {
  return compareEntries(a, b)
}

export function newestFirst(a: Ordered, b: Ordered): number {
  return compareEntries(b, a)
}

/** An entry's order: text that sorts as `oldestFirst` does. It can, since clock ids and hashes each have one length. */
export function orderOf({ clock, hash }: Ordered): string {
  return sortable(clock.time) + clock.id + hash
}

/** The hash of the entry that has this `order`. */
export function hashOfOrder(order: string): string {
  return order.slice(-HASH_LENGTH)
}

/** The reverse of `orderOf`. */
export function parseOrder(order: string): Ordered {
  const id = order.slice(-HASH_LENGTH - CLOCK_ID_LENGTH, -HASH_LENGTH)
  return { clock: { id, time: fromSortable(order) }, hash: hashOfOrder(order) }
}

// Duplicates

/**
 * Anybody can copy an entry under another hash, by altering what its signature does not cover. Such twins all join the
 * log, but only one counts: the first by this comparison of their hashes.
 */
export function compareTwins(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}
