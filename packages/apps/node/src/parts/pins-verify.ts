import { memoryBlockstore } from '@hashloom/blockstore'
import { createExchange } from '@hashloom/exchange'
import type { AbortOptions, BlockReader, BlockSession } from '@hashloom/interface'
import { type Damage, verifyBlocks } from '@hashloom/pins'
import { hasScopes, isScope, scopesOf } from '@hashloom/scopes'
import { createPacer } from '@hashloom/tasks'
import type { VerifyOptions, VerifyReport } from '../api/pins.ts'
import type { Context } from '../context.ts'

export async function verify(
  context: Context<'network' | 'checkDatabases' | 'reader'>,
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

  /** Only members may be asked for a private block. A damaged entry cannot tell its database, but what keeps it can. */
  async function sourceFor({ cid, keepers }: Damage): Promise<BlockReader | undefined> {
    const { repository } = context
    if (source === undefined || !(await hasScopes(repository.datastore))) return source
    const owners = keepers.map(({ owner }) => owner)
    const secret = await Promise.all(owners.map((owner) => isScope(repository.datastore, owner)))
    const [scope = secret.includes(false) ? null : owners[0]] = await scopesOf(repository, cid)
    // What nothing keeps may be left of a private database.
    if (scope === undefined) return undefined
    if (scope === null) return source
    return {
      get(wanted, abort) {
        const members = context.reader(wanted, { scope, remote: true, store: false, counted: true, timeout: Infinity })
        return members.get(wanted, abort).finally(() => members.close())
      },
    }
  }

  try {
    const report = await verifyBlocks(context.repository, { ...options, codecs, hashers, sourceFor })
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
