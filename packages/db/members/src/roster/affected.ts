import { beside } from '@hashloom/access/causal'
import type { AccessReader, DatabaseEntry } from '@hashloom/interface'
import type { Change } from './controls.ts'
import { type Act, sees } from './ledger.ts'
import type { Roster } from './roster.ts'

/**
 * The entries that may start or stop counting because of an act: what its subject wrote beside it; and if they managed
 * others meanwhile, what those wrote beside that, and so on.
 */
export async function* affectedBy(entry: DatabaseEntry, state: AccessReader, roster: Roster): AsyncGenerator<string> {
  const { ledger } = roster
  const { act } = ledger.entry(entry.hash)!
  if (!('id' in act.control) || !(await followsUnseen(entry, state))) return
  const changed = new Set([act as Act<Change>])
  for (const change of changed) {
    const { id } = change.control
    for (const other of ledger.changesBy(id)) if (roster.has(other) && !sees(change, other)) changed.add(other)
    for (const hash of change.hashes) {
      if (await state.log.get(hash)) yield* beside(state.log, hash, id)
    }
  }
}

/** Whether the log took any entry before this one that it has not seen. An index that catches up is spared a scan. */
async function followsUnseen({ hash }: DatabaseEntry, { log }: AccessReader): Promise<boolean> {
  for await (const first of log.since([hash])) return !(await log.isAncestor(hash, first))
  return false
}
