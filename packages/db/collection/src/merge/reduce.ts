// Which edits of a record still matter, for compaction.
import { encodeValue } from '@hashloom/cbor'
import type { Version } from '@hashloom/interface'
import { keyText, sameValue } from '@hashloom/stores/queries'
import type { Edits } from '../format.ts'
import { applyEdit, fold } from './apply.ts'
import { emptyState, UNBOUNDED } from './state.ts'

/**
 * Of one record's edits, oldest first and each alone in its operation, those that give the same state as all. That holds
 * for any later edit too, since an edit merges with the state and never with the history.
 */
export function reduceEdits<Item extends Version>(versions: readonly Item[]): readonly Item[] {
  if (versions.length < 2) return versions
  const state = emptyState()
  const needed = new Set<Item>()
  const incrementing = new Set<Item>()
  const totals = new Set<string>()
  let before = encodeValue(state)
  // From the newest back, an edit that adds nothing has been replaced in full.
  for (const version of versions.toReversed()) {
    const { by, edits } = version.operation.value as Edits
    for (const { step } of applyEdit(state, by, edits[0]!, version.hash)) {
      incrementing.add(version)
      // An editor's last increment of a field carries the total of its earlier ones.
      const total = JSON.stringify([by, step.path])
      if (!totals.has(total)) needed.add(version)
      totals.add(total)
    }
    const after = encodeValue(state, UNBOUNDED)
    if (!sameValue(before, after)) needed.add(version)
    before = after
  }

  const kept = versions.filter((version) => needed.has(version))
  if (totals.size === 0) return kept
  // Two copies of one repository have the same editor, and neither's total has the other's increments.
  const key = keyText((versions[0]!.operation.value as Edits).edits[0]!.key)
  if (sameValue(fold(key, kept), fold(key, versions))) return kept
  return versions.filter((version) => needed.has(version) || incrementing.has(version))
}
