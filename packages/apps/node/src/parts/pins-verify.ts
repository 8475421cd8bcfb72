import { memoryBlockstore } from '@hashloom/blockstore'
import { createPacer } from '@hashloom/dag/internal'
import { createExchange } from '@hashloom/exchange'
import type { AbortOptions, BlockReader, BlockSession } from '@hashloom/interface'
import { type BlockReport, verifyBlocks } from '@hashloom/pins'
import type { NodeContext } from '../context.ts'

export interface VerifyOptions extends AbortOptions {
  /** Fetches damaged and missing blocks from peers, then rebuilds damaged indexes. It deletes nothing. */
  readonly repair?: boolean | undefined
  /** Deletes the corrupt blocks that were not replaced. */
  readonly drop?: boolean | undefined
  /** Takes pins, keys and roots that fail their checksum as they are. Without it, they are an `ERR_CORRUPT`. */
  readonly acceptData?: boolean | undefined
  /** Milliseconds to wait for each block from peers. The default is 30,000. */
  readonly timeout?: number | undefined
  readonly onProgress?: ((blocks: number) => void) | undefined
}

export interface VerifyReport extends BlockReport {
  /** The databases whose index is missing or wrong. */
  readonly indexes: readonly { readonly address: string; readonly problem: string; readonly rebuilt: boolean }[]
}

export async function verify(context: NodeContext, options: VerifyOptions = {}): Promise<VerifyReport> {
  // First, since an index that was rebuilt from a damaged list of entries would be worse than the one it replaced.
  await context.repository.checkData?.({ accept: options.acceptData, signal: options.signal })
  const { codecs, hashers } = context.options
  const brokers = options.repair ? context.network?.brokers : undefined
  // Over an empty store, so that a damaged copy stays where it is until a sound one has come.
  const exchange =
    brokers && createExchange({ blocks: memoryBlockstore(), brokers, hashers, timeout: Number.POSITIVE_INFINITY })
  let session: BlockSession | undefined
  const source: BlockReader | undefined = exchange && {
    get(cid, abort) {
      session ??= exchange.session(cid, { store: false })
      return session.get(cid, abort)
    },
  }
  try {
    const report = await verifyBlocks(context.repository, { ...options, codecs, hashers, source })
    const indexes = []
    // After the blocks, since an index is rebuilt from them.
    for await (const index of context.checkDatabases({ repair: options.repair, signal: options.signal }))
      indexes.push(index)
    return { ...report, indexes }
  } finally {
    await exchange?.close()
  }
}

export async function usage(context: NodeContext, options?: AbortOptions): Promise<{ blocks: number; pins: number }> {
  const pace = createPacer()
  const counts = { blocks: 0, pins: 0 }
  for await (const _ of context.repository.blocks.cids(options)) {
    counts.blocks++
    await pace()
  }
  for await (const _ of context.pins.ls(options)) counts.pins++
  return counts
}
