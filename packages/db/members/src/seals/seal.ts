// A seal as an entry. docs/formats/history.md has the same in words.
import { hashToCid, isHash } from '@hashloom/entry'
import type { DatabaseEntry, Operation } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

export const SEAL = 'SEAL'
/** An entry has at most this many parents, so no more heads can be sealed at once. */
export const MAX_HEADS = 256

/** The value of the entry. It names blocks by text: a link would keep them for as long as the entry, which is for good. */
export interface Terms {
  /** The signed statement of the state. */
  readonly snapshot: string
  /** The seal covers these entries and their ancestors. */
  readonly heads: readonly string[]
  /** Trees that together have a row for each covered entry, but for those of the controller. */
  readonly rows: readonly string[]
  /** How many those entries are. */
  readonly count: number
  /** The greatest time among them. */
  readonly time: number
  /** A tree of what superseded operations link to, which is kept for a while. */
  readonly grace: string | null
  /** The newest seals among its ancestors. It covers all that they do. */
  readonly replaces: readonly string[]
  /** The marks of the rows that it erases, encrypted in a private database. */
  readonly erases: Uint8Array | null
  /** Whether what it drops may hold bytes of an erased record. */
  readonly wipes: boolean
}

export interface Seal extends Terms {
  readonly hash: string
  /** The Lamport time of its own entry. */
  readonly at: number
}

const isHashes = (value: unknown, most: number): boolean =>
  Array.isArray(value) && value.length <= most && value.every(isHash)
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0

/** Undefined unless the entry is a seal of the right form. */
export function readSeal({ hash, clock, operation }: DatabaseEntry): Seal | undefined {
  if (operation?.op !== SEAL) return undefined
  const { snapshot, heads, rows, count, time, grace, replaces, erases, wipes } = (operation.value ?? {}) as Terms
  const sound =
    isHash(snapshot) &&
    isHashes(heads, MAX_HEADS) &&
    isHashes(rows, 64) &&
    isCount(count) &&
    isCount(time) &&
    time < clock.time &&
    (grace === null || isHash(grace)) &&
    isHashes(replaces, 1024) &&
    (wipes === true || wipes === false) &&
    (erases === null || (wipes && erases instanceof Uint8Array))
  return sound
    ? { hash, at: clock.time, snapshot, heads, rows, count, time, grace, replaces, erases, wipes }
    : undefined
}

export function sealOperation(terms: Terms): Operation {
  return { op: SEAL, key: null, value: terms }
}

/** The roots of all the blocks that a seal names. */
export function rootsOf({ snapshot, rows, grace }: Pick<Terms, 'snapshot' | 'rows' | 'grace'>): CID[] {
  return [snapshot, ...rows, ...(grace === null ? [] : [grace])].map(hashToCid)
}
