import { type AbortOptions, type Block, HashloomError } from '@hashloom/interface'
import { blockKey, storable } from '@hashloom/repository'
import type { Draft } from './journal/recent.ts'
import type { BlockChange, DataChange } from './journal/record.ts'
import type { Place } from './packs/pack-writer.ts'
import { type KeyedBlock, MAX_KEY_SIZE } from './packs/record.ts'
import type { Store } from './store.ts'

export interface Write {
  readonly blocks?: readonly Block[] | undefined
  readonly conditions?: readonly DataChange[]
  readonly data?: readonly DataChange[]
  /** Work on `data` that has been done ahead of the lock. */
  readonly encoded?: readonly Uint8Array[]
  readonly draft?: Draft
  /** A block stamped at or after this needs no new stamp: the writer's lease began then, and holds it. */
  readonly heldFrom?: number
}

/** Stores the blocks and applies the changes in one journal record, unless a condition fails. It does not flush. */
export function writeUpdate(store: Store, write: Write, options?: AbortOptions): boolean | Promise<boolean> {
  const { state, packs, writer } = store
  const { conditions = [], data = [], heldFrom = Number.POSITIVE_INFINITY } = write
  const fresh: KeyedBlock[] = []
  const reused: string[] = []
  for (const [key, bytes] of distinct(write.blocks ?? [])) {
    const location = state.locate(key)
    // A stored copy is reused only if it still reads, so that writing a block again mends it.
    if (location && (location.stamp >= heldFrom || packs.readNow(key, location))) reused.push(key)
    else fresh.push({ key, bytes })
  }

  function enter(places: readonly Place[]): boolean | undefined {
    if (!conditions.every(([key, value]) => same(state.get(key), value))) return false
    const stamp = state.last + 1
    const blocks = places.map(
      ({ pack, offset, size }, index): BlockChange => [fresh[index]!.key, { pack, offset, size, stamp }],
    )
    for (const key of reused) {
      const location = state.locate(key)
      if (location === undefined) return undefined
      if (location.stamp < heldFrom) blocks.push([key, { ...location, stamp }])
    }
    if (data.length + blocks.length > 0) state.append({ data, blocks, encoded: write.encoded }, write.draft)
    return true
  }

  // Undefined means that a collector took a block after it was found here, so it has to be written after all.
  const orAgain = (done: boolean | undefined): boolean | Promise<boolean> => done ?? writeUpdate(store, write, options)
  const done = writer.write(fresh, enter, options)
  return done instanceof Promise ? done.then(orAgain) : orAgain(done)
}

function distinct(blocks: readonly Block[]): Map<string, Uint8Array> {
  const byKey = new Map<string, Uint8Array>()
  for (const { cid, bytes } of storable(blocks)) {
    if (cid.multihash.bytes.length > MAX_KEY_SIZE) {
      throw new HashloomError('ERR_LIMIT', `the multihash of ${cid} is longer than ${MAX_KEY_SIZE} bytes`)
    }
    if (!(bytes instanceof Uint8Array)) throw new HashloomError('ERR_INVALID', `block ${cid} is not a Uint8Array`)
    byKey.set(blockKey(cid), bytes)
  }
  return byKey
}

function same(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && Buffer.compare(a, b) === 0)
}
