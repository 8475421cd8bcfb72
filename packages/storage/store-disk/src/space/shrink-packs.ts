import { setTimeout } from 'node:timers/promises'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { flushDirectory, OpenFile } from '../file.ts'
import { recordSize } from '../packs/record.ts'
import { destroying, eachBlock, giveUp, isWorthRepacking, repackClaimed } from '../packs/repack.ts'
import { PackUsage } from '../packs/usage.ts'
import type { Store } from '../store.ts'

/** A process that writes lets go of a pack that is asked for at once, and an idle one within four seconds. */
const CLAIM_MS = 6000
const ZEROS = 1 << 20

/** Repacks also those packs that other processes are adding to. With `wipe`, no byte of a deleted block is left. */
export async function shrinkPacks(store: Store, wipe: boolean, options?: AbortOptions): Promise<void> {
  const { committer, packs } = store
  const usage = new PackUsage()
  await eachBlock(store, (key, location) => usage.add(key, location), options)
  const due = (pack: number): boolean =>
    wipe ? usage.bytes(pack) < packs.size(pack) : isWorthRepacking(store, pack, usage)
  const wanted = committer.read(options, () => packs.list().filter(due))
  if (wanted.length === 0) return
  const claimed: number[] = []
  try {
    await claimAll(store, wanted, claimed, options)
    await repackClaimed(store, claimed, options)
    if (wipe) await zeroGaps(store, claimed, options)
  } finally {
    await giveUp(store, claimed)
  }
}

async function claimAll(
  { directory, state, committer, claims, writer }: Store,
  wanted: readonly number[],
  claimed: number[],
  options?: AbortOptions,
): Promise<void> {
  const locked = (step: () => void): Promise<void> => committer.free(options, () => state.locked(step, options))
  await locked(() => claims.want(wanted))
  try {
    for (const deadline = performance.now() + CLAIM_MS; ; await setTimeout(50)) {
      await locked(() => {
        writer.retire()
        const free = claims.unclaimed(wanted)
        if (free.length > 0) claimed.push(...claims.claimFree(free))
      })
      if (claimed.length === wanted.length) return
      if (performance.now() < deadline) continue
      throw new HashloomError('ERR_BUSY', `another process is using a pack of ${directory}, or is suspended`)
    }
  } finally {
    if (!committer.closed) await committer.tidy(() => claims.want([]))
  }
}

/** Overwrites what lies between the blocks of packs that had too little waste to be moved. */
async function zeroGaps(store: Store, claimed: readonly number[], options?: AbortOptions): Promise<void> {
  const { packs } = store
  const edges = new Map(claimed.map((pack) => [pack, { starts: [] as number[], ends: [0] }]))
  await eachBlock(
    store,
    (key, { pack, offset, size }) => {
      edges.get(pack)?.starts.push(offset)
      edges.get(pack)?.ends.push(offset + recordSize(key, size))
    },
    options,
  )
  await destroying(store, options, async () => {
    for (const [pack, live] of edges) {
      if (packs.size(pack) === 0) continue
      // Blocks do not overlap, so each gap runs from one end to the next start.
      const [ends, starts] = [
        Float64Array.from(live.ends).sort(),
        Float64Array.from([...live.starts, packs.size(pack)]).sort(),
      ]
      const file = new OpenFile(packs.path(pack), 'write')
      try {
        for (const [index, from] of ends.entries()) if (from < starts[index]!) await zero(file, from, starts[index]!)
        await file.flush()
      } finally {
        file.close()
      }
    }
    flushDirectory(packs.directory)
  })
}

async function zero(file: OpenFile, from: number, to: number): Promise<void> {
  for (let at = from; at < to; at += ZEROS) {
    const bytes = new Uint8Array(Math.min(ZEROS, to - at))
    await file.read(bytes, at)
    if (bytes.some((byte) => byte !== 0)) await file.write([bytes.fill(0)], at)
  }
}
