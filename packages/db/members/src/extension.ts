import type { AccessReader, AccessSession, AccessWriter, Ancestry, DatabaseEntry, Verdict } from '@hashloom/interface'
import type { Core } from './core.ts'
import type { Roster } from './roster/roster.ts'

/** A further kind of the controller's own entries. They are never encrypted. */
export interface Kind {
  /** Whether it may join the log, by the roster that its author knew. */
  admit(entry: DatabaseEntry, seen: Roster, state: AccessReader): Verdict | Promise<Verdict>
  record?(entry: DatabaseEntry, state: AccessWriter): Promise<void>
  affected?(entry: DatabaseEntry, state: AccessReader): AsyncIterable<string>
}

/** What a part of this package adds to one open database. */
export interface Addition {
  /** By the `op` of their entries. */
  readonly kinds?: Readonly<Record<string, Kind>>
  /** An answer takes the place of that of `Core.counts`. */
  counts?(
    entry: DatabaseEntry,
    keys: readonly string[],
    state: AccessReader,
    within?: Ancestry,
  ): Promise<boolean | undefined>
  /** A further test of this node's own writes. */
  canWrite?(entry: DatabaseEntry, state: AccessReader): Promise<string | true>
  /** Further members of the controller. Those of several `replication` objects are put together. */
  readonly controller?: object
  /** For each handle: what goes on `db.members`, and what on `db`. */
  attach?(session: AccessSession): {
    readonly members?: object
    readonly handle?: object
    close?(): Promise<void> | void
  }
  /** Called when the last handle has closed. */
  close?(): Promise<void> | void
}

export type Extension = (core: Core) => Addition
