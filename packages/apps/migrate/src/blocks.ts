import { verifyBlock } from '@hashloom/hashes'
import type { AbortOptions, Block, Lease } from '@hashloom/interface'
import { blockKey, storable } from '@hashloom/repository'
import { createPacer, inParallel } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import type { Move, MoveReport } from './move.ts'

export interface SourceBlock {
  /** Its file or key, for messages. */
  readonly place: string
  /** Throws if the place's name holds no hash. */
  cid(): CID
  read(options: AbortOptions): Uint8Array | Promise<Uint8Array>
  /** The bytes that `read` holds in memory already. */
  readonly held?: number
}

export interface BlockSource {
  count?(): number
  /** Takes back the bytes of a block, to read another into. */
  recycle?(bytes: Uint8Array): void
  list(options: AbortOptions): Iterable<SourceBlock> | AsyncIterable<SourceBlock>
}

const BATCH_BLOCKS = 1024
const BATCH_BYTES = 4 * 1024 * 1024

/** Hashes and stores the blocks that the node lacks. Those that it has are not read, which is how a move resumes. */
export async function copyBlocks(
  move: Move,
  source: BlockSource,
  lease: Lease,
  onBlock?: (block: Block) => void,
): Promise<MoveReport['blocks']> {
  const { abort } = move
  const expected = source.count?.()
  const pace = createPacer()
  const counts = { total: 0, copied: 0 }
  let verified: Block[] = []
  let verifiedBytes = 0

  async function store(): Promise<void> {
    const blocks = verified
    verified = []
    verifiedBytes = 0
    if (blocks.length > 0) await lease.putMany(blocks, abort)
    for (const block of blocks) {
      onBlock?.(block)
      if (lease.borrows) source.recycle?.(block.bytes)
    }
    counts.total += blocks.length
    counts.copied += blocks.length
    move.options.onProgress?.('blocks', counts.total, expected)
  }

  async function copy([cid, { place, read }]: readonly [CID, SourceBlock], own: AbortOptions): Promise<void> {
    await pace()
    await move.attempt(place, async () => {
      const block = { cid, bytes: await read(own) }
      await verifyBlock(block)
      verified.push(...storable([block]))
      verifiedBytes += block.bytes.length
    })
    if (verifiedBytes >= BATCH_BYTES) await store()
  }

  for await (const batch of batchesOf(source.list(abort))) {
    await pace()
    const named: [CID, SourceBlock][] = []
    for (const block of batch) await move.attempt(block.place, () => named.push([block.cid(), block]))
    const absent = new Set(
      (
        await lease.adopt(
          named.map(([cid]) => cid),
          abort,
        )
      ).map(blockKey),
    )
    const wanted = named.filter(([cid]) => absent.has(blockKey(cid)))
    counts.total += named.length - wanted.length
    await inParallel(wanted, copy, { ...abort, atOnce: 32 })
    await store()
  }
  return counts
}

async function* batchesOf(blocks: ReturnType<BlockSource['list']>): AsyncGenerator<SourceBlock[]> {
  const batch: SourceBlock[] = []
  let held = 0
  for await (const block of blocks) {
    held += block.held ?? 0
    if (batch.push(block) < BATCH_BLOCKS && held < BATCH_BYTES) continue
    yield batch.splice(0)
    held = 0
  }
  if (batch.length > 0) yield batch
}
