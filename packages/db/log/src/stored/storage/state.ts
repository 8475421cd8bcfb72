import { toHex } from '@hashloom/keys/hex'
import type { LogState } from '../views.ts'
import { pack, unpack } from './records.ts'

/** Work that takes several commits. Whoever finds it unfinished goes on with it, so a crash does no harm. */
export type Phase = 'drop' | 'clear-log' | 'replay' | 'clear-index'

type Mutable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] }

/** The one row that every commit changes and is conditional on. */
export interface State extends Mutable<Required<LogState>> {
  /** Counts the commits. It is 0 until the row is stored. */
  revision: number
  stagedBytes: number
  /** The id of the table key that goes with the whole-entry cipher, or '' for none. */
  logKey: string
  /** The prefix of the log's compact rows, or '' if its rows are plain. */
  space: string
  phase: Phase | ''
  /** In a replay, the name of the last kept record that is done. */
  cursor: string
  /** A writer that keeps losing to others asks them to wait: its token, and for how many milliseconds. */
  claim: [token: string, ms: number] | null
}

export const EMPTY_INDEX = { indexed: 0, uncounted: 0, readable: 0, decrypted: 0 } as const

export function randomToken(): string {
  return toHex(crypto.getRandomValues(new Uint8Array(6)))
}

/** The row is a list in this order, since it is written with every commit. New fields go at the end. */
const FIELDS = [
  'epoch',
  'revision',
  'length',
  'time',
  'ties',
  'staged',
  'stagedBytes',
  'logKey',
  'sample',
  'indexed',
  'indexKey',
  'uncounted',
  'readable',
  'decrypted',
  'phase',
  'cursor',
  'claim',
  'cut',
  'holes',
  'baseCursor',
  'space',
] as const satisfies readonly (keyof State)[]

/** The fields that every state row has. The others are left out in a log that has no use for them. */
const REQUIRED = FIELDS.indexOf('cut')

/** The state with which a rebuild of this log starts. */
export function rebuilding({ revision, logKey, indexKey, cut, space }: State, epoch?: string): State {
  return {
    ...emptyState(epoch),
    revision,
    logKey,
    indexKey,
    cut,
    space,
    baseCursor: cut ? '' : null,
    phase: 'clear-log',
  }
}

/**
 * With compact rows, the true state comes last. Before it stands one that tells a version which cannot read such rows to
 * make plain ones from the blocks. That leaves the true state out, and so all versions go on with plain rows.
 */
export function packState(state: State): Uint8Array {
  const listed = (of: State): unknown[] => FIELDS.map((field) => of[field])
  if (state.space === '') return pack(listed(state).slice(0, state.cut === '' ? REQUIRED : undefined))
  const { epoch, claim, phase } = state
  const plain: State = { ...rebuilding(state, epoch), claim, space: '', ...(phase === 'drop' && { phase }) }
  return pack([...listed(plain), listed(state)])
}

/** Undefined if the row is damaged. `compact` says that the caller can read compact rows. */
export function unpackState(bytes: Uint8Array, compact: boolean): State | undefined {
  try {
    const outer = unpack<unknown[]>(bytes)
    const values = (compact && (outer[FIELDS.length] as unknown[] | undefined)) || outer
    const empty = emptyState('')
    const fields = FIELDS.slice(0, Math.max(REQUIRED, values.length))
    const fits = (field: keyof State, index: number): boolean =>
      field === 'baseCursor' || typeof values[index] === typeof empty[field]
    if (!fields.every(fits)) return undefined
    return Object.assign(empty, Object.fromEntries(fields.map((field, index) => [field, values[index]])))
  } catch {
    return undefined
  }
}

export function emptyState(epoch: string = randomToken()): State {
  return {
    epoch,
    revision: 0,
    length: 0,
    time: 0,
    ties: false,
    staged: 0,
    stagedBytes: 0,
    logKey: '',
    sample: '',
    indexKey: '',
    ...EMPTY_INDEX,
    phase: '',
    cursor: '',
    claim: null,
    cut: '',
    holes: 0,
    baseCursor: null,
    space: '',
  }
}
