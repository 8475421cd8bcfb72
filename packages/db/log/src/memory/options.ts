import { type AbortOptions, type Entry, HashloomError } from '@hashloom/interface'
import type { GateOptions } from './gate.ts'
import type { Sort } from './graph.ts'

/** What a `Log` is made with, whether new or loaded. */
export interface LogOptions<T = unknown> extends GateOptions<T> {
  /** Only logs with one id can be joined. A new log's is random by default; a loaded log has to have this one. */
  readonly id?: string | undefined
  /** Negative if `a` comes first. Ties, and the default, go by time, then clock id, then hash. */
  readonly sort?: Sort<T> | undefined
  /** How many earlier entries a new one names beside its parents, so that peers fetch more at once. Default 0. */
  readonly referencesCount?: number | undefined
}

/** What `join` takes. Its `length` is how many entries stay loaded afterwards. */
export interface JoinOptions extends AbortOptions {
  /** At most this many entries, the newest. The default, or -1, is all. */
  readonly length?: number | undefined
}

/** How much of a log to load, for the static loaders, `expand` and `expandFrom`. */
export interface LoadOptions<T = unknown> extends JoinOptions {
  /** Entries to leave out, with whatever is reached only through them. */
  readonly exclude?: Iterable<string | Pick<Entry, 'hash'>> | undefined
  /** Called for each entry, newest first, once it is verified. */
  readonly onProgress?: ((entry: Entry<T>, count: number) => void) | undefined
}

/** Bounds are hashes. All that are given apply. */
export interface LogRange {
  /** Only entries newer than this one. */
  readonly gt?: string | undefined
  /** This entry and newer ones. */
  readonly gte?: string | undefined
  /** Only entries older than this one. */
  readonly lt?: string | undefined
  /** This entry and older ones. */
  readonly lte?: string | undefined
  /** At most this many. The default, or -1, is all. */
  readonly limit?: number | undefined
  /** Newest first. `limit` then counts from the newest. */
  readonly reverse?: boolean | undefined
}

export function countOf(name: string, value: number | undefined): number {
  if (value === undefined || value === -1 || value === Infinity) return Infinity
  if (Number.isSafeInteger(value) && value >= 0) return value
  throw new HashloomError('ERR_INVALID', `${name} is a whole number, or -1 for all, not ${value}`)
}

export function hashOf(entry: string | Pick<Entry, 'hash'>): string {
  return typeof entry === 'string' ? entry : entry?.hash
}
