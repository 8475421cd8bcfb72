import type { SaveBlock } from '@hashloom/hamt'
import {
  type AbortOptions,
  type Block,
  type BlockWriter,
  type CidProfile,
  HashloomError,
  LIMITS,
} from '@hashloom/interface'
import { blockCid, DAG_PB } from '@hashloom/unixfs'

const BATCH_BYTES = 256 * 1024

export interface BatchWriter {
  readonly save: SaveBlock
  /** Writes what is left. */
  finish(): Promise<void>
}

/** Names a directory's blocks as `profile` says, and writes them in batches. */
export function batchWriter(blocks: BlockWriter, profile: CidProfile, { signal }: AbortOptions): BatchWriter {
  let batch: Block[] = []
  let size = 0

  async function finish(): Promise<void> {
    const full = batch
    batch = []
    size = 0
    signal?.throwIfAborted()
    if (full.length > 0) await blocks.putMany(full, { signal })
  }

  return {
    finish,
    async save(bytes) {
      if (bytes.length > LIMITS.blockSize) {
        throw new HashloomError(
          'ERR_LIMIT',
          `a directory needs a block of ${bytes.length} bytes, over ${LIMITS.blockSize}; lower the sharding threshold or the fanout`,
        )
      }
      const cid = await blockCid(bytes, DAG_PB, profile)
      batch.push({ cid, bytes })
      size += bytes.length
      if (size >= BATCH_BYTES) await finish()
      return cid
    },
  }
}
