import { cidToHash } from '@hashloom/entry'
import type { Identity } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { fromSortable, sortable } from '../../sortable.ts'
import { type Applier, applyEntry } from '../commit/apply.ts'
import { BATCH, type Transaction } from '../commit/transaction.ts'
import { readKept } from '../commit/upkeep.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT } from '../storage/layout.ts'
import { discard } from './discards.ts'

const DROPS_PER_COMMIT = 10_000

/**
 * Applies again some of the entries that the cut leaves, and lets go of those that it drops. Each keeps its sequence
 * number, which the name of its kept record gives, so whoever follows the log by number is not led astray. Resolves to
 * whether all are done.
 */
export async function replayCut(applier: Applier, tx: Transaction): Promise<boolean> {
  const { state, log } = tx
  const { repository, owner } = tx.source
  const identities = new Map<string, Identity>()
  const dropped = new Map<number, CID>()
  let [bytes, done] = [0, true]
  for await (const { name, direct } of keptAfter(repository.datastore, owner, state.cursor || KEPT.entries)) {
    const first = fromSortable(name.slice(KEPT.entries.length))
    const before = dropped.size
    for (const [index, cid] of direct.entries()) {
      const hash = cidToHash(cid)
      if (await log.dropped(hash)) {
        dropped.set(first + index, cid)
        await applier.pace()
        continue
      }
      state.holes += first + index - 1 - state.length
      state.length = first + index - 1
      const { entry, identity } = await readKept(tx, hash, identities)
      // The entry was admitted, so it stays even if a faulty seal has forgotten a parent. To fail would shut the log for good.
      await applyEntry(applier, tx, { entry, identity, parents: (await log.resolve(entry.next)).nodes })
      bytes += entry.bytes.length
    }
    if (dropped.size > before) splitRecord(tx, first, direct, dropped)
    state.cursor = recordName(first + direct.length - 1)
    done = log.added.size < BATCH.entries && bytes < BATCH.bytes && dropped.size < DROPS_PER_COMMIT
    if (!done) break
  }
  if (dropped.size > 0) discard(tx.rows, { direct: [...dropped.values()], recursive: await releaseLinks(tx, dropped) })
  return done
}

function recordName(seq: number): string {
  return KEPT.entries + sortable(seq)
}

/** Replaces a record by one for each run of its entries that stay. */
function splitRecord(tx: Transaction, first: number, cids: readonly CID[], dropped: ReadonlyMap<number, CID>): void {
  const { owner } = tx.source
  tx.change(unkeep(owner, recordName(first)))
  for (let start = 0, end = 0; end <= cids.length; end++) {
    if (end < cids.length && !dropped.has(first + end)) continue
    if (start < end) tx.change(keep(owner, recordName(first + start), { direct: cids.slice(start, end) }))
    start = end + 1
  }
}

/** Stops keeping what the dropped entries link to, and resolves to that. */
async function releaseLinks(tx: Transaction, dropped: ReadonlyMap<number, CID>): Promise<CID[]> {
  const { repository, owner } = tx.source
  const seqs = [...dropped.keys()]
  const last = KEPT.links + sortable(seqs.at(-1)!)
  const links: CID[] = []
  for await (const { name, recursive } of keptAfter(repository.datastore, owner, KEPT.links + sortable(seqs[0]! - 1))) {
    if (name > last) break
    if (!dropped.has(fromSortable(name.slice(KEPT.links.length)))) continue
    tx.change(unkeep(owner, name))
    for (const cid of recursive) links.push(cid)
  }
  return links
}
