// Returns the space of deleted blocks. What costs no space comes first, so that it works on a full disk.
import { setImmediate } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import { blockPages } from '../block-pages.ts'
import { OpenFile } from '../file.ts'
import type { BlockChange } from '../journal/record.ts'
import { freeSpace } from '../space/free-space.ts'
import type { Store } from '../store.ts'
import type { Location } from './location.ts'
import { FULL_FROM } from './pack-writer.ts'
import { type KeyedBlock, recordSize, scanPack } from './record.ts'
import { PackUsage } from './usage.ts'

/** A pack with less waste than this is not worth rewriting. */
const WASTE = 0.1
/** Nor is a shorter dead end worth cutting off. */
const DEAD_END = 64 * 1024
const STEP_BYTES = 4 << 20
const STEP_BLOCKS = 1024
/** Room for the journal and a fold, beside the blocks that are moved. */
const MARGIN = 8 << 20

type Found = KeyedBlock & { readonly offset: number }

function isWasteful({ packs }: Store, pack: number, usage: PackUsage): boolean {
  return usage.bytes(pack) < packs.size(pack) * (1 - WASTE)
}

export function isWorthRepacking(store: Store, pack: number, usage: PackUsage): boolean {
  return isWasteful(store, pack, usage) || store.packs.size(pack) - usage.end(pack) > DEAD_END
}

/** `estimate` is what the sweep saw of the blocks that stay. */
export async function repack(store: Store, estimate: PackUsage, options?: AbortOptions): Promise<void> {
  const { state, committer, packs, claims, writer } = store
  const wanted = committer.read(options, () => packs.list().filter((pack) => isWorthRepacking(store, pack, estimate)))
  if (wanted.length === 0) return
  const claim = (): number[] => {
    writer.retire()
    return claims.claimFree(wanted)
  }
  const claimed = await committer.free(options, () => state.locked(claim, options))
  if (claimed.length === 0) return
  await repackClaimed(store, claimed, options).finally(() => giveUp(store, claimed))
}

export async function repackClaimed(store: Store, claimed: readonly number[], options?: AbortOptions): Promise<void> {
  const usage = await cutDeadEnds(store, claimed, options)
  const moved: number[] = []
  const left = claimed.filter((pack) => isWasteful(store, pack, usage))
  for (const pack of left.sort((a, b) => usage.bytes(a) - usage.bytes(b))) {
    const fits = (): boolean => freeSpace(store.directory) > usage.bytes(pack) + MARGIN
    if (moved.length > 0 && !fits()) await cutDeadEnds(store, moved.splice(0), options)
    await (fits() ? moveInOrder(store, pack, options) : moveFromEnd(store, pack, options))
    moved.push(pack)
  }
  if (moved.length > 0) await cutDeadEnds(store, moved, options)
  await store.committer.fold(options)
}

export async function giveUp({ committer, packs, claims }: Store, claimed: readonly number[]): Promise<void> {
  const hasRoom = (pack: number): boolean => packs.size(pack) > 0 && packs.size(pack) < FULL_FROM
  if (!committer.closed) await committer.tidy(() => claims.giveUp(claimed, hasRoom))
}

export async function eachBlock(
  store: Store,
  visit: (key: string, at: Location) => void,
  options?: AbortOptions,
): Promise<void> {
  for (const pages = blockPages(store); ; await setImmediate()) {
    const page = store.committer.read(options, () => pages.next())
    if (page.done) return
    for (const [key, location] of page.value) visit(key, location)
  }
}

/** Ends each of the claimed packs after the last block that the index has there, and deletes one that has none. */
async function cutDeadEnds(store: Store, claimed: readonly number[], options?: AbortOptions): Promise<PackUsage> {
  const usage = new PackUsage()
  await eachBlock(store, (key, location) => usage.add(key, location), options)
  await cut(store, claimed, (pack) => usage.end(pack), options)
  return usage
}

function cut(
  store: Store,
  claimed: readonly number[],
  end: (pack: number) => number,
  options?: AbortOptions,
): Promise<void> {
  return destroying(store, options, async () => {
    for (const pack of claimed) await store.packs.cut(pack, end(pack))
  })
}

/** Runs `work`, which destroys the bytes of blocks that have left the index. */
export function destroying(
  { state, committer }: Store,
  options: AbortOptions | undefined,
  work: () => Promise<void>,
): Promise<void> {
  return committer.free(options, async () => {
    // After a power cut, a record that is not known to be flushed is dropped with all later ones if it lacks a block.
    // So the journal goes to disk, and then a record that says so.
    await committer.flush()
    await state.locked(() => state.append({ data: [], blocks: [] }), options)
    await committer.flush()
    await work()
  })
}

/** In the pack's own order, so that a file's blocks stay together. A damaged block stays behind, and keeps the pack. */
async function moveInOrder(store: Store, pack: number, options?: AbortOptions): Promise<void> {
  const { committer, packs } = store
  const batch: Found[] = []
  const file = committer.read(options, () => new OpenFile(packs.path(pack), 'read'))
  try {
    for (const block of scanPack(file, packs.reduce)) {
      batch.push(block)
      const due = batch.length === STEP_BLOCKS || block.offset - batch[0]!.offset > STEP_BYTES
      if (due) await move(store, pack, batch.splice(0), options)
    }
    await move(store, pack, batch, options)
  } finally {
    file.close()
  }
}

/** Where there is no room for a copy: each step moves the last few blocks, and cuts them off to make room for more. */
async function moveFromEnd(store: Store, pack: number, options?: AbortOptions): Promise<void> {
  const { directory, committer, packs } = store
  const live: (readonly [string, Location])[] = []
  await eachBlock(store, (key, location) => location.pack === pack && live.push([key, location]), options)
  live.sort(([, a], [, b]) => a.offset - b.offset)
  while (live.length > 0) {
    const batch: Found[] = []
    for (let room = Math.min(freeSpace(directory) / 2, STEP_BYTES); room >= 0 && live.length > 0; ) {
      const [key, location] = live.pop()!
      const bytes = committer.read(options, () => packs.readNow(key, location))
      if (bytes === undefined) return
      batch.push({ key, bytes, offset: location.offset })
      room -= recordSize(key, location.size)
    }
    await move(store, pack, batch.reverse(), options)
    const [key, last] = live.at(-1) ?? []
    await cut(store, [pack], () => (last === undefined ? 0 : last.offset + recordSize(key!, last.size)), options)
  }
}

/** Writes again, elsewhere, those of the blocks for which the index still points here. */
async function move(store: Store, pack: number, blocks: readonly Found[], options?: AbortOptions): Promise<void> {
  const { state, committer, writer } = store
  const isCurrent = ({ key, offset }: Found): boolean => {
    const location = state.locate(key)
    return location?.pack === pack && location.offset === offset
  }
  await committer.free(options, () => {
    state.refresh()
    const live = blocks.filter(isCurrent)
    return writer.write(
      live,
      (places) => {
        const moved = live.flatMap((block, index): BlockChange[] =>
          isCurrent(block) ? [[block.key, { ...places[index]!, stamp: state.locate(block.key)!.stamp }]] : [],
        )
        if (moved.length > 0) state.append({ data: [], blocks: moved })
      },
      options,
    )
  })
  await committer.foldEarly(options)
  await setImmediate()
}
