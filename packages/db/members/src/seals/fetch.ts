import { hashToCid } from '@hashloom/entry'
import { type AbortOptions, type Block, type BlockReader, HashloomError, type Lease } from '@hashloom/interface'
import { type Claim, readStatement } from '@hashloom/snapshot/sealing'
import { walkTree } from '@hashloom/tree'
import type { Context } from './context.ts'
import { rootsOf, type Terms } from './seal.ts'

const BYTES_AT_ONCE = 4 * 1024 * 1024

interface HoldOptions extends AbortOptions {
  readonly blocks: BlockReader
  readonly lease: Lease
  /** Called for each block. */
  readonly progress?: () => void
  /** With 0, each block is asked for once, in the order of a walk. */
  readonly readAhead?: number
}

/**
 * Brings the statement and the trees of a seal into the lease, whole, and resolves to what the statement claims. What
 * the operations link to is not fetched.
 */
export async function holdSeal(
  { core }: Context,
  seal: Pick<Terms, 'snapshot' | 'rows' | 'grace'>,
  { blocks, lease, progress, readAhead, signal }: HoldOptions,
): Promise<Claim> {
  const [statement, ...others] = rootsOf(seal)
  const first = { cid: statement!, bytes: await blocks.get(statement!, { signal }) }
  const claim = await readStatement({ get: async () => first.bytes }, first.cid)
  if (!claim.manifest.equals(hashToCid(core.address.split('/')[2]!)) || claim.encrypted === core.isPublic) {
    throw new HashloomError('ERR_CORRUPT', `the snapshot ${statement} of a seal is not one of ${core.address}`)
  }
  const read: Block[] = [first]
  let size = 0
  async function hold(): Promise<void> {
    const some = read.splice(0)
    const absent = new Set(
      (
        await lease.adopt(
          some.map(({ cid }) => cid),
          { signal },
        )
      ).map(String),
    )
    if (absent.size > 0)
      await lease.putMany(
        some.filter(({ cid }) => absent.has(String(cid))),
        { signal },
      )
    size = 0
  }
  for (const root of [claim.tree, ...others]) {
    for await (const { cid, bytes } of walkTree(blocks, root, { signal, readAhead })) {
      progress?.()
      read.push({ cid, bytes })
      size += bytes.length
      if (size >= BYTES_AT_ONCE) await hold()
    }
  }
  await hold()
  return claim
}
