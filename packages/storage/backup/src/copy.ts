import type { ByteSet } from '@hashloom/byte-set'
import {
  type AbortOptions,
  type Change,
  type DatastoreReader,
  HashloomError,
  type Repository,
} from '@hashloom/interface'
import { checkFinished, UNFINISHED, withLease } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { type BlockTally, copyBlocks } from './blocks.ts'
import { differences, RowSum } from './rows.ts'
import { type CopyState, readState, sourceId, stateChange } from './state.ts'

const BATCH_BYTES = 2 << 20
/** A later copy changes its rows in one commit, which is held in memory. */
const MOST_CHANGED_BYTES = 256 << 20

/** What `copyRepository` takes. */
export interface CopyOptions extends AbortOptions {
  /** Hears how many bytes of blocks have been copied so far. */
  readonly onProgress?: ((bytes: number) => void) | undefined
}

/** What one copy has done. */
export interface Copied {
  /** How many blocks were new to the target. */
  readonly blocks: number
  /** The size of those blocks. */
  readonly bytes: number
  /** How many rows of the datastore were set or deleted. */
  readonly rows: number
  /** How many blocks were deleted from the target, since the source no longer has them. */
  readonly removed: number
  /** Blocks that did not read in the source, and that the target lacks. All else has been copied. */
  readonly damaged: readonly { readonly cid: CID; readonly error: Error }[]
}

/**
 * Makes `target` what `source` was when the call began. The target must be empty, or a copy of the same source that
 * nothing has written to since. If the call is cut off, a target that was a whole copy is still one.
 */
export async function copyRepository(
  source: Repository,
  target: Repository,
  options: CopyOptions = {},
): Promise<Copied> {
  const abort = { signal: options.signal }
  if (source.leaseAll === undefined) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      'this repository cannot hold off collection, so no copy of it is sure to be whole',
    )
  }
  await checkFinished(source.datastore, abort)
  const id = await sourceId(source.datastore, abort)
  const state = await claim(target, id, abort)
  // Damage must not reach the one copy from which it could be mended.
  await source.checkData?.(abort)
  const tally: BlockTally = { blocks: 0, bytes: 0, damaged: [] }
  // Before the snapshot, so that all it names stays until it has been copied.
  const all = await source.leaseAll(abort)
  try {
    const snapshot = await source.datastore.snapshot(abort)
    const plan = await planRows(snapshot, target, state, abort).finally(() => snapshot.release())
    const listed = await withLease(target, async (lease) => {
      const has = (cid: CID): Promise<boolean> => target.blocks.has(cid)
      const listed = await copyBlocks(source.blocks, { has, lease }, tally, options)
      await all.release()
      const { changes, sum } = plan
      const commit = {
        conditions: [stateChange(state)],
        changes: [...changes, stateChange({ source: id, sum }), { key: UNFINISHED, value: undefined }],
      }
      if (await target.commit(commit, abort)) return listed
      throw new HashloomError('ERR_BUSY', 'another copy to the same place has ended meanwhile')
    })
    return { ...tally, rows: plan.rows, removed: await removeOthers(target, listed, abort) }
  } finally {
    await all.release().catch(() => {})
  }
}

async function claim({ datastore }: Repository, source: string, options: AbortOptions): Promise<CopyState> {
  const state = await readState(datastore, options)
  if (state?.source === source) return state
  if (state !== undefined) throw new HashloomError('ERR_EXISTS', 'the target is a copy of another repository')
  for await (const _ of datastore.range({ limit: 1 }, options)) {
    throw new HashloomError('ERR_EXISTS', 'the target has data of its own, which a copy would replace')
  }
  const claimed = await datastore.commit(
    {
      conditions: [stateChange(undefined)],
      changes: [stateChange({ source }), { key: UNFINISHED, value: new Uint8Array() }],
    },
    options,
  )
  if (claimed) return { source }
  throw new HashloomError('ERR_BUSY', 'another copy to the same place has started')
}

/** Gives the changes for the last commit. A first copy is not whole before that anyway, so it is written as it is read. */
async function planRows(
  source: DatastoreReader,
  { datastore }: Repository,
  state: CopyState,
  options: AbortOptions,
): Promise<{ readonly changes: Change[]; readonly rows: number; readonly sum: string }> {
  const sums = { source: new RowSum(), target: new RowSum() }
  const changes: Change[] = []
  let [rows, bytes] = [0, 0]
  for await (const change of differences(source, datastore, sums, options)) {
    changes.push(change)
    rows++
    bytes += change.key.length + (change.value?.length ?? 0) + 64
    if (bytes > MOST_CHANGED_BYTES) {
      throw new HashloomError('ERR_LIMIT', 'over 256 MiB of rows have changed since the last copy; copy to a new place')
    }
    if (state.sum !== undefined || bytes < BATCH_BYTES) continue
    if (!(await datastore.commit({ conditions: [stateChange(state)], changes: changes.splice(0) }, options))) {
      throw new HashloomError('ERR_BUSY', 'another copy to the same place has ended meanwhile')
    }
    bytes = 0
  }
  if (state.sum !== undefined && state.sum !== String(sums.target)) {
    const problem = 'the target has been written to since the last copy, and another would undo that'
    throw new HashloomError('ERR_CONFLICT', `${problem}; copy to a new place`)
  }
  return { changes, rows, sum: String(sums.source) }
}

async function removeOthers(target: Repository, listed: ByteSet, options: AbortOptions): Promise<number> {
  const collection = await target.startCollection(options)
  let removed = 0
  try {
    for await (const _ of collection.sweep((cid) => listed.has(cid.multihash.bytes), options)) removed++
    return removed
  } finally {
    await collection.end()
  }
}
