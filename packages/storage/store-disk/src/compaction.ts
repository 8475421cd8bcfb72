import fs from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import { OpenFile } from './file.ts'
import type { BlockChange } from './journal/record.ts'
import { type KeyedBlock, scanPack } from './packs/record.ts'
import type { Store } from './store.ts'

/** A pack with less waste than this is not worth rewriting. */
const WASTE = 0.1
const STEP_BYTES = 4 << 20
const STEP_BLOCKS = 1024

/** Returns the space of deleted blocks, by moving the rest of their packs elsewhere. `liveBytes` is an estimate. */
export async function compact(
  store: Store,
  liveBytes: ReadonlyMap<number, number>,
  options?: AbortOptions,
): Promise<void> {
  const { committer, packs, claims, writer } = store
  const wasteful = (pack: number): boolean => {
    const size = fs.statSync(packs.path(pack), { throwIfNoEntry: false })?.size ?? 0
    return (liveBytes.get(pack) ?? 0) < size * (1 - WASTE)
  }
  const claimed = await committer.write(options, () => {
    const wanted = packs.list().filter(wasteful)
    if (wanted.length === 0) return []
    writer.retire()
    return claims.claimFree(wanted)
  })
  if (claimed.length === 0) return
  try {
    // The empty ones first: on a full disk, they make the room to move the others.
    const empty = claimed.filter((pack) => !liveBytes.has(pack))
    const left = [...(await deleteUnused(store, empty, options)), ...claimed.filter((pack) => liveBytes.has(pack))]
    for (const pack of left) await moveBlocks(store, pack, options)
    await deleteUnused(store, left, options)
  } finally {
    if (!committer.closed) await committer.write(undefined, () => claims.giveUp(claimed, { room: false }))
  }
}

/** Deletes those of the claimed packs in which the index has no block, and returns the others. */
async function deleteUnused(store: Store, claimed: readonly number[], options?: AbortOptions): Promise<number[]> {
  if (claimed.length === 0) return []
  const { state, committer, packs } = store
  const used = new Set<number>()
  for (const pages = state.blockPages(); ; await setImmediate()) {
    const page = committer.read(options, () => pages.next())
    if (page.done) break
    for (const [, { pack }] of page.value) used.add(pack)
  }
  await committer.write(options, async () => {
    // After this, no state that a power cut could go back to names the packs.
    await committer.foldGently(() => true)
    for (const pack of claimed) if (!used.has(pack)) await fs.promises.rm(packs.path(pack), { force: true })
    packs.closeAll()
  })
  return claimed.filter((pack) => used.has(pack))
}

/** In the pack's own order, so that a file's blocks stay together. A damaged block stays behind, and keeps the pack. */
async function moveBlocks(store: Store, pack: number, options?: AbortOptions): Promise<void> {
  const { state, committer, packs, writer } = store
  if (!fs.existsSync(packs.path(pack))) return
  let batch: (KeyedBlock & { offset: number })[] = []
  const isCurrent = ({ key, offset }: { key: string; offset: number }): boolean => {
    const location = state.locate(key)
    return location?.pack === pack && location.offset === offset
  }
  async function move(): Promise<void> {
    await committer.write(options, () => {
      state.refresh()
      const live = batch.filter(isCurrent)
      return writer.write(live, (places) =>
        state.locked(() => {
          const blocks = live.flatMap((block, index): BlockChange[] =>
            isCurrent(block) ? [[block.key, { ...places[index]!, stamp: state.locate(block.key)!.stamp }]] : [],
          )
          if (blocks.length > 0) state.append({ data: [], blocks })
        }),
      )
    })
    batch = []
    await committer.foldEarly()
    await setImmediate()
  }

  const file = committer.read(options, () => new OpenFile(packs.path(pack), 'read'))
  try {
    for (const block of scanPack(file, packs.reduce)) {
      batch.push(block)
      if (batch.length === STEP_BLOCKS || block.offset - batch[0]!.offset > STEP_BYTES) await move()
    }
    await move()
  } finally {
    file.close()
  }
}
