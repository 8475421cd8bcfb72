import { beside } from '@hashloom/grants'
import type { AccessReader, DatabaseEntry } from '@hashloom/interface'
import type { Change } from './controls.ts'
import { type Act, sees } from './ledger.ts'
import type { Roster } from './roster.ts'

/** The entries that may start or stop counting because of an act: what the subjects of `changedBy` wrote beside those. */
export async function* affectedBy(entry: DatabaseEntry, state: AccessReader, roster: Roster): AsyncGenerator<string> {
  const { act } = roster.ledger.entry(entry.hash)!
  if (!('id' in act.control) || !(await followsUnseen(entry, state))) return
  for (const { hashes, control } of changedBy(act as Act<Change>, roster)) {
    for (const hash of hashes) if (await state.log.get(hash)) yield* beside(state.log, hash, control.id)
  }
}

/** The act, and those that it may void or revive: what its subject did to others meanwhile, what those did, and so on. */
export function changedBy(act: Act<Change>, roster: Roster): Set<Act<Change>> {
  const changed = new Set([act])
  for (const change of changed) {
    if (change.control.op === 'DEVICE') continue
    for (const other of roster.ledger.changesBy(change.control.id)) {
      if (other.number > 0 && roster.has(other) && !sees(change, other)) changed.add(other)
    }
  }
  return changed
}

/** Whether the log took any entry before this one that it has not seen. An index that catches up is spared a scan. */
async function followsUnseen({ hash }: DatabaseEntry, { log }: AccessReader): Promise<boolean> {
  for await (const first of log.since([hash])) return !(await log.isAncestor(hash, first))
  return false
}
