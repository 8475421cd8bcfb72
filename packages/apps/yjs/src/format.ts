import type { TrailFormat } from '@hashloom/collection'
import { assemble, updatesOf } from './ledger.ts'
import { type Stored, writeUpdate } from './updates.ts'

/**
 * The trails that a provider writes. A node merges them at compaction once it has had a provider, or if it is given
 * `collectionType([yjsFormat])`.
 */
export const yjsFormat: TrailFormat = {
  name: 'yjs',
  merge(runs) {
    // Only a document joins the keystrokes of a run into one item, and forgets the text that was deleted.
    const { ledger, doc } = assemble(updatesOf(runs.flat()))
    const updates = runs.map(updatesOf)
    const runOf = new Map<number, number>()
    for (const [run, own] of updates.entries()) {
      for (const { author, structs } of own) {
        for (const { id } of structs) if (ledger.authorOf(id.client) === author) runOf.set(id.client, run)
      }
    }
    return updates.map((own, run): Stored => {
      const clients = [...doc.store.clients].filter(([client]) => runOf.get(client) === run)
      return [
        writeUpdate(
          clients.map(([, structs]) => structs),
          own.flatMap(({ deletes }) => deletes),
        ),
        [],
      ]
    })
  },
}
