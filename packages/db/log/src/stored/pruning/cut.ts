import { decodeEntry, hashBlock } from '@hashloom/entry'
import { type Cut, type Entry, HashloomError } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import { equals } from 'multiformats/bytes'
import { CID } from 'multiformats/cid'
import { readStaged } from '../commit/staging.ts'
import type { Transaction } from '../commit/transaction.ts'
import type { CutRecord, OpenBase } from '../history/cut.ts'
import { Admission } from '../intake/admission.ts'
import type { Receiver } from '../intake/checks.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT, ROW } from '../storage/layout.ts'
import { pack } from '../storage/records.ts'
import { keysOf } from '../storage/rows.ts'
import type { CutOptions } from './api.ts'
import { discard } from './discards.ts'

/**
 * The first commit of a cut, and the only one that can refuse it. It records the cut and starts a rebuild, which any
 * process goes on with. Resolves to false if another cut has come first.
 */
export async function startCut(
  tx: Transaction,
  receiver: Receiver,
  openBase: OpenBase,
  given: Cut,
  { replaces, note }: CutOptions,
): Promise<boolean> {
  const { state, log } = tx
  const { repository, owner, id } = tx.source
  const current = log.cut?.cut
  if (!equals(pack(current ? plain(current) : null), pack(replaces ? plain(replaces) : null))) return false
  const cut = plain(given)
  if (cut.seals.length === 0 || cut.time < (current?.time ?? 0) || cut.count < (current?.count ?? 0)) {
    throw new HashloomError('ERR_INVALID', `a cut of ${id} needs a seal, and must drop all that the last one did`)
  }
  const block = await hashBlock(pack([cut, (await note?.(tx)) ?? null] satisfies CutRecord))
  log.pinned = { id: block.hash, cut, note: null, base: await openBase(cut.base, repository.blocks) }
  // With a cursor, the index leaves the entries of this commit to the rebuild.
  Object.assign(state, { cut: block.hash, baseCursor: '' })
  await admitSeals(tx, receiver, cut.seals)

  await releaseDerived(tx, cut.wipe === true)
  tx.store(KEPT.cut, [block])
  tx.change(keep(owner, KEPT.cut, { direct: [block.cid], recursive: cut.keep }))
  const { staged, stagedBytes } = state
  tx.rebuild()
  Object.assign(state, { staged, stagedBytes })
  return true
}

/** Only what a cut is made of, since the caller's object may have more. */
function plain({ base, keep, seals, heads, time, count, wipe = false }: Cut): Cut {
  return { base, keep, seals, heads, time, count, wipe }
}

/** Applies the seals, and their ancestors that are staged, or throws. Each faces every check that any entry does. */
async function admitSeals(tx: Transaction, receiver: Receiver, seals: readonly string[]): Promise<void> {
  const { log, rows, source } = tx
  const waiting: Entry[] = []
  const needed = new Set(seals)
  for (const hash of needed) {
    if (await log.node(hash)) continue
    const dropped = await log.dropped(hash)
    const staged = dropped ? undefined : await readStaged(rows, hash)
    const entry = staged && (await decodeEntry(staged.bytes, { cipher: source.cipher }))
    if (entry) waiting.push(entry)
    else if (!dropped) throw new HashloomError('ERR_NOT_FOUND', `a seal of ${source.id} waits for the entry ${hash}`)
    for (const ancestor of entry?.next ?? dropped!.seen) needed.add(ancestor)
  }
  const admission = new Admission(receiver, tx, { from: '', identities: new Set(), refused: () => undefined })
  for (const entry of waiting.sort((a, b) => a.clock.time - b.clock.time)) {
    await admission.take({ entry, identity: undefined })
  }
  for (const seal of seals) {
    if ((await log.node(seal)) && !(await log.dropped(seal))) continue
    const [refusal] = [...admission.refused.values(), ...admission.postponed]
    const reason = refusal?.reason ?? 'it waits for an identity, or drops itself'
    throw new HashloomError(refusal?.code ?? 'ERR_NOT_FOUND', `the seal ${seal} cannot be admitted: ${reason}`)
  }
}

/** Lets go of the last cut's blocks, and of all that the index has ever kept: it is made again. */
async function releaseDerived(tx: Transaction, wipe: boolean): Promise<void> {
  const { repository, owner } = tx.source
  const [direct, recursive]: [CID[], CID[]] = [[], []]
  for await (const record of keptAfter(repository.datastore, owner, '')) {
    if (record.name > KEPT.cut) break
    if (record.name === KEPT.definition) continue
    tx.change(unkeep(owner, record.name))
    for (const cid of record.direct) direct.push(cid)
    for (const cid of record.recursive) recursive.push(cid)
  }
  for (const cid of await keysOf(tx.rows.scan(ROW.derived))) {
    tx.rows.set(ROW.derived + cid, undefined)
    recursive.push(CID.parse(cid))
  }
  discard(tx.rows, { direct, recursive, wipe })
}
