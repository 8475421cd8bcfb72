import { hashToCid } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, HashloomError, type Lease } from '@hashloom/interface'
import { type Claim, readStatement } from '@hashloom/snapshot/sealing'
import { walkTree } from '@hashloom/tree'
import type { CID } from 'multiformats/cid'
import type { Context } from './context.ts'
import { rootsOf, type Terms } from './seal.ts'

const ADOPTED_AT_ONCE = 256

/**
 * Brings the statement and the trees of a seal into the lease, whole, and resolves to what the statement claims. What
 * the operations link to is not fetched. `progress` is called for each block.
 */
export async function holdSeal(
  { core }: Context,
  seal: Pick<Terms, 'snapshot' | 'rows' | 'grace'>,
  { blocks, lease, progress, signal }: { blocks: BlockReader; lease: Lease; progress?: () => void } & AbortOptions,
): Promise<Claim> {
  const [statement, ...others] = rootsOf(seal)
  const claim = await readStatement(blocks, statement!, { signal })
  if (!claim.manifest.equals(hashToCid(core.address.split('/')[2]!)) || claim.encrypted === core.isPublic) {
    throw new HashloomError('ERR_CORRUPT', `the snapshot ${statement} of a seal is not one of ${core.address}`)
  }
  const read: CID[] = [statement!]
  async function hold(): Promise<void> {
    for (const cid of await lease.adopt(read.splice(0), { signal })) {
      await lease.putMany([{ cid, bytes: await blocks.get(cid, { signal }) }], { signal })
    }
  }
  for (const root of [claim.tree, ...others]) {
    for await (const { cid } of walkTree(blocks, root, { signal })) {
      progress?.()
      if (read.push(cid) >= ADOPTED_AT_ONCE) await hold()
    }
  }
  await hold()
  return claim
}
