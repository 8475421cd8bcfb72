// A seal drops the writes that did not count. Their author may have been away until after it, and must not lose them
// unseen, so the author's replica copies them first. An erasure leaves no copy of anything, so it ends these too.
import type { AbortOptions, AccessSession, BlockReader, Cut, SessionController, VoidWrite } from '@hashloom/interface'
import { SPARED } from '../voided.ts'
import { partsOf, SealedBase } from './base.ts'
import type { Context } from './context.ts'

/** How many are copied in one commit. */
const AT_ONCE = 100

/** Call it before `cut` is made. `blocks` has those of its base. */
export async function spareVoidWrites(
  context: Context,
  cut: Cut,
  blocks: BlockReader,
  { signal }: AbortOptions,
): Promise<void> {
  const { core, session, view, history, erasures } = context
  if (cut.wipe) return forgetAll(session)
  const { id, publicKey } = await session.identity()
  // Nothing voids what the first owner's root device writes, which spares the largest logs a scan.
  if (id === core.founder && (await core.roster(view)).roleOf(id, publicKey) === 'owner') return
  const base = new SealedBase(core, erasures, partsOf(cut), blocks)
  const hashes: string[] = []
  for await (const hash of view.log.since([], { author: id, signal })) {
    if ((await base.dropped(hash))?.counted === false) hashes.push(hash)
  }
  const surprises: string[] = []
  while (hashes.length > 0) {
    const writes: (VoidWrite & { order: string })[] = []
    for (const hash of hashes.splice(0, AT_ONCE)) {
      const entry = await view.log.get(hash)
      const reading = entry && (await history.read(entry))
      if (!reading || (await session.settings.get(SPARED + entry.order))) continue
      writes.push({ hash, operation: reading.operation, keys: reading.keys, order: entry.order })
      if (!(await view.index.isLeftOut((await view.log.seqOf(hash))!))) surprises.push(id)
    }
    await session.changeSettings(async (settings) => {
      for (const { order, ...write } of writes) await settings.set(SPARED + order, { ...write, author: id })
    })
  }
  const report = (history.controller as SessionController).voidReport?.(surprises)
  if (report) session.log.emit('error', report)
}

function forgetAll(session: AccessSession): Promise<void> {
  return session.changeSettings(async (settings) => {
    const keys: string[] = []
    for await (const { key } of settings.range({ prefix: SPARED })) keys.push(key)
    for (const key of keys) await settings.delete(key)
  })
}
