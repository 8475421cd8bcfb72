// What a collection writes to the log. docs/formats/collection.md explains it.
import type { Effect, Operation } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { isKey, isPlain, keyText } from '@hashloom/stores/queries'

/** For each editor, the tick of its latest step that is meant. That stands for all its earlier steps on the record too. */
export type Seen = Record<string, number>

export type Path = readonly string[]

/** A running total of increments that a write has absorbed, as of one tick of their editor. */
export type Take = readonly [path: Path, by: string, at: number, total: number]

/** One change to a record. `weak` marks the writes of a migration, which lose to any concurrent other. */
export type Step = { readonly took?: readonly Take[]; readonly weak?: true } & (
  | { readonly do: 'put'; readonly value: Record<string, unknown>; readonly version?: number }
  | { readonly do: 'del' }
  | { readonly do: 'upgrade'; readonly version: number }
  | { readonly do: 'set'; readonly path: Path; readonly value: unknown }
  | { readonly do: 'unset'; readonly path: Path }
  | { readonly do: 'add'; readonly path: Path; readonly value: unknown; readonly rank: number }
  | { readonly do: 'remove'; readonly path: Path; readonly value: unknown }
  | { readonly do: 'inc'; readonly path: Path; readonly value: number; readonly total: number; readonly after: number }
)

/** What one entry does to one record. */
export interface Edit {
  readonly key: Key
  /** The tick of its first step. Each further step has the next. */
  readonly at: number
  /** What its editor had seen of the record. */
  readonly seen?: Seen
  /** The puts that it builds on. */
  readonly on?: Seen
  readonly steps: readonly Step[]
}

/** The value of an operation. */
export interface Edits {
  /** The editor: a random name for one identity on one repository. */
  readonly by: string
  readonly edits: readonly Edit[]
}

/** The value of an operation that adds a delta to one of a record's trails. */
export interface Append {
  readonly by: string
  readonly name: string
  readonly format: string
  /** The puts that it builds on. */
  readonly on: Seen
  readonly data: unknown
  /** How many deltas compaction has merged into it. */
  readonly count?: number
}

/** A tick is a microsecond of the editor's wall clock, and only ever grows for one editor and record. */
export const TICKS_PER_MS = 1000
/** The greatest tick that an edit may name, which leaves room for the steps of a block. */
export const LAST_TICK: number = Number.MAX_SAFE_INTEGER - 2 ** 24
export const LONGEST_PATH = 32

const EDITOR = /^[0-9a-f]{12}$/

export function newEditor(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, '0')).join('')
}

export function operationOf(by: string, edits: readonly Edit[]): Operation<Edits> {
  return { op: 'EDIT', key: null, value: { by, edits } }
}

export function appendOf(key: Key, value: Append): Operation<Append> {
  return { op: 'APPEND', key, value }
}

/** For an operation that counts. Any other is an edit. */
export function isAppend(operation: Operation): operation is Operation<Append> & { readonly op: 'APPEND' } {
  return operation.op === 'APPEND'
}

/** An entry with any flaw counts for nothing, so that no replica applies a part of it. */
export function effectOf({ op, key, value }: Operation): Effect | undefined {
  if (!isPlain(value) || !isEditor(value.by)) return undefined
  if (op === 'APPEND') {
    const { name, format, on, data, count = 1 } = value
    const named = isKey(key) && typeof name === 'string' && typeof format === 'string'
    return named && isPlain(on) && isSeen(on) && data !== undefined && isCount(count)
      ? { keys: [keyText(key)] }
      : undefined
  }
  if (op !== 'EDIT' || !Array.isArray(value.edits)) return undefined
  const { by, edits } = value
  if (edits.length === 0 || !edits.every((edit) => isEdit(edit, by))) return undefined
  const keys = edits.map(({ key }) => keyText(key))
  return keys.length === 1 || new Set(keys).size === keys.length ? { keys } : undefined
}

/** The edit that an operation which counts makes to one record. */
export function editOf(operation: Operation, key: string): Edit {
  const { edits } = operation.value as Edits
  return edits.find((edit) => keyText(edit.key) === key)!
}

const isEditor = (by: unknown): by is string => typeof by === 'string' && EDITOR.test(by)
const isCount = (count: unknown): count is number => Number.isSafeInteger(count) && (count as number) >= 0
const isTick = (at: unknown): at is number => isCount(at) && at <= LAST_TICK

function isSeen(seen: unknown): boolean {
  return seen === undefined || (isPlain(seen) && Object.entries(seen).every(([by, at]) => isEditor(by) && isTick(at)))
}

function isPath(path: unknown): boolean {
  if (!Array.isArray(path) || path.length === 0 || path.length > LONGEST_PATH) return false
  return path.every((name) => typeof name === 'string')
}

function isEdit(edit: unknown, by: string): edit is Edit {
  if (!isPlain(edit) || !isKey(edit.key) || !isTick(edit.at) || !isSeen(edit.seen) || !isSeen(edit.on)) return false
  const { at, steps, seen = {} } = edit as unknown as Edit
  if (!Array.isArray(steps) || steps.length === 0 || !isTick(at + steps.length) || (seen[by] ?? 0) >= at) return false
  // A take of what its editor had not seen would hide increments that are still to come.
  const isTake = (take: unknown, own: number): boolean =>
    Array.isArray(take) &&
    isPath(take[0]) &&
    isEditor(take[1]) &&
    isTick(take[2]) &&
    take[2] <= (take[1] === by ? own - 1 : (seen[take[1]] ?? 0)) &&
    typeof take[3] === 'number'
  return steps.every((step: unknown, position) => {
    if (!isPlain(step) || !isStep(step) || (step.weak !== undefined && step.weak !== true)) return false
    return step.took === undefined || (Array.isArray(step.took) && step.took.every((one) => isTake(one, at + position)))
  })
}

function isStep(step: Record<string, unknown>): boolean {
  const { path, value } = step
  switch (step.do) {
    case 'put':
      return isPlain(value) && (step.version === undefined || isCount(step.version))
    case 'del':
      return true
    case 'upgrade':
      return isCount(step.version)
    case 'unset':
      return isPath(path)
    case 'set':
    case 'remove':
      return isPath(path) && value !== undefined
    case 'add':
      return isPath(path) && value !== undefined && isCount(step.rank)
    case 'inc':
      return isPath(path) && typeof value === 'number' && typeof step.total === 'number' && isTick(step.after)
    default:
      return false
  }
}
