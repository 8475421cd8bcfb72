import type { Change, Condition, DatastoreReader } from '@hashloom/interface'
import { type Location, ROW } from './layout.ts'
import { type Overlay, type Rows, storedRows } from './rows.ts'
import { type State, unpackState } from './state.ts'

/** Rows that are stored in another form than the one in which they are read. */
export interface EncodedRows extends Rows {
  /** What to store for a commit that has made `rows` of these, and `state` of the state `before`. */
  encode(rows: Overlay, before: Readonly<State>, state: Readonly<State>): Promise<Change[]>
}

/** What is behind a `RowFormat`. It is handed in, so that a program which does without it does not carry it. */
export interface Codec {
  /** The rows of a log in one epoch. */
  open(datastore: DatastoreReader, log: Location, space: string): EncodedRows
  /** The log's prefix, or one that no log has: the row of that name, which says whose it is, and the condition on it. */
  allot(datastore: DatastoreReader, log: Location): Promise<{ condition: Condition; change: Change }>
}

/** A log's state and rows as a datastore has them now. The state is undefined if its row is absent or damaged. */
export async function readLog(
  datastore: DatastoreReader,
  log: Location,
  codec: Codec | undefined,
): Promise<{ rows: Rows; state: State | undefined; absent: boolean }> {
  const bytes = await datastore.get(log.prefix + ROW.state)
  const state = bytes && unpackState(bytes, codec !== undefined)
  const rows = state?.space ? codec!.open(datastore, log, state.space) : storedRows(datastore, log.prefix)
  return { rows, state, absent: bytes === undefined }
}
