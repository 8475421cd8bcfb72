// What a replica knows of one record. It depends on the set of edits alone, and stores as plain CBOR.
import { encodeValue } from '@hashloom/cbor'
import { base64 } from 'multiformats/bases/base64'
import { type Path, type Seen, TICKS_PER_MS } from '../format.ts'

/** One step of one editor. */
export interface Dot {
  readonly by: string
  readonly at: number
}

/** A write that no other has replaced. */
export interface Write extends Dot {
  /** Encoded. An unset, an upgrade and the writes to a member have none. */
  readonly value?: Uint8Array
  /** The puts that it builds on. A put has none. */
  readonly on?: Seen
  readonly weak?: true
  /** The schema version, of a put or an upgrade. */
  readonly version?: number
  /** Where an added member goes among the others, or 0 for where it was. A remove has none. */
  readonly rank?: number
}

/** A running total of one editor's increments, as of a tick. */
export interface Total {
  readonly at: number
  readonly total: number
}

/** The record, one of its fields, or one member of a list. */
export interface Slot {
  /** The writes here and below that have been replaced, beyond those that the slots above name. */
  seen?: Seen
  writes?: Write[]
  /** By editor. */
  totals?: Record<string, Total & { readonly on: Seen }>
  /** By editor: how much of its total has been absorbed by writes. */
  taken?: Record<string, Total>
  /** By `FIELD` and its name, by `MEMBER` and its encoding, and `UPGRADES`. */
  slots?: Record<string, Slot>
}

export interface RecordState {
  readonly root: Slot
  /** All that any edit had seen. */
  seen?: Seen
  /** All that any delete had seen. */
  deleted?: Seen
  /** The edits that no other had seen, each by its last step. */
  heads: (Dot & { readonly hash: string })[]
}

export const FIELD = '.'
export const MEMBER = '#'
export const UPGRADES = 'v'

export function emptyState(): RecordState {
  return { root: {}, heads: [] }
}

export function covers(seen: Seen | undefined, { by, at }: Dot): boolean {
  return seen !== undefined && (seen[by] ?? -1) >= at
}

export function joined(a: Seen | undefined, b: Seen | undefined): Seen {
  const all = { ...a }
  for (const by in b) all[by] = Math.max(all[by] ?? 0, b[by]!)
  return all
}

export function seenOf(dots: readonly Dot[], start?: Seen): Seen {
  const all = { ...start }
  for (const { by, at } of dots) all[by] = Math.max(all[by] ?? 0, at)
  return all
}

/** Whether a patch that builds on these puts still stands: it goes when all of them are deleted. */
export function stands({ deleted }: RecordState, on: Seen | undefined): boolean {
  if (on === undefined) return true
  for (const by in on) if (!covers(deleted, { by, at: on[by]! })) return true
  return false
}

export function fieldNames(path: Path): string[] {
  return path.map((name) => FIELD + name)
}

export function memberName(value: unknown): string {
  return MEMBER + base64.baseEncode(encodeValue(value))
}

export function slotAt(root: Slot, names: readonly string[]): Slot | undefined {
  return names.reduce<Slot | undefined>((slot, name) => slot?.slots?.[name], root)
}

/** A sum that can still be stored. */
export function sum(a: number, b: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, a + b))
}

/** Puts first the write that shows: not a weak one, and the later by its wall clock. */
export function byPrecedence(a: Write, b: Write): number {
  return (
    Number(a.weak ?? false) - Number(b.weak ?? false) ||
    // By the millisecond, so that of two concurrent edits the same one wins in all their fields.
    Math.floor(b.at / TICKS_PER_MS) - Math.floor(a.at / TICKS_PER_MS) ||
    compareText(b.by, a.by) ||
    b.at - a.at ||
    compareText(base64.baseEncode(encodeValue(b, UNBOUNDED)), base64.baseEncode(encodeValue(a, UNBOUNDED)))
  )
}

export const UNBOUNDED: { readonly maxSize: number } = { maxSize: Number.POSITIVE_INFINITY }

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}
