import { bytesToHex, randomBytes } from '@noble/hashes/utils.js'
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
  phase: Phase | ''
  /** In a replay, the name of the last kept record that is done. */
  cursor: string
  /** A writer that keeps losing to others asks them to wait: its token, and for how many milliseconds. */
  claim: [token: string, ms: number] | null
}

export const EMPTY_INDEX = { indexed: 0, uncounted: 0, readable: 0, decrypted: 0 } as const

export function randomToken(): string {
  return bytesToHex(randomBytes(6))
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
] as const satisfies readonly (keyof State)[]

/** The fields that every state row has. The others are left out in a log that has never been cut. */
const REQUIRED = FIELDS.indexOf('cut')

export function packState(state: State): Uint8Array {
  return pack(FIELDS.slice(0, state.cut === '' ? REQUIRED : undefined).map((field) => state[field]))
}

/** Undefined if the row is damaged. */
export function unpackState(bytes: Uint8Array): State | undefined {
  try {
    const values = unpack<unknown[]>(bytes)
    const empty = emptyState()
    const fields = FIELDS.slice(0, Math.max(REQUIRED, values.length))
    const fits = (field: keyof State, index: number): boolean =>
      field === 'baseCursor' || typeof values[index] === typeof empty[field]
    if (!fields.every(fits)) return undefined
    return Object.assign(empty, Object.fromEntries(fields.map((field, index) => [field, values[index]])))
  } catch {
    return undefined
  }
}

export function emptyState(): State {
  return {
    epoch: randomToken(),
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
  }
}
