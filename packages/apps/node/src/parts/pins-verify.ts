import { memoryBlockstore } from '@hashloom/blockstore'
import { createExchange } from '@hashloom/exchange'
import type { AbortOptions, BlockReader, BlockSession } from '@hashloom/interface'
import { verifyBlocks } from '@hashloom/pins'
import { createPacer } from '@hashloom/tasks'
import type { VerifyOptions, VerifyReport } from '../api/pins.ts'
import type { Context } from '../context.ts'

export async function verify(
  context: Context<'network' | 'checkDatabases'>,
  options: VerifyOptions = {},
): Promise<VerifyReport> {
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

export async function usage(
  context: Context<'loadPins'>,
  options?: AbortOptions,
): Promise<{ blocks: number; pins: number }> {
  const pace = createPacer()
  const counts = { blocks: 0, pins: 0 }
  for await (const _ of context.repository.blocks.cids(options)) {
    counts.blocks++
    await pace()
  }
  for await (const _ of (await context.loadPins()).ls(options)) counts.pins++
  return counts
}
