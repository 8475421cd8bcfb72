import { linksOf, traverse } from '@hashloom/dag'
import { type AbortOptions, type Block, hasCode } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { inScope, publicBlocks } from '@hashloom/scopes'
import { DAG_PB, decodeNode, RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import type { Context } from '../../context.ts'
import { type Account, SHARE } from './account.ts'

/** The bytes under a UnixFS node, as it claims. */
function claimedSize({ cid, bytes }: Block): number {
  try {
    return cid.code === DAG_PB ? decodeNode(cid, bytes).links.reduce((sum, { tsize }) => sum + tsize, 0) : 0
  } catch {
    return 0
  }
}

/** Fetches what is missing under `root` into a database's scope, or with null in public, as far as the account allows. */
export async function fetchWhole(
  context: Context<'reader'>,
  scope: string | null,
  account: Account,
  root: CID,
  options: AbortOptions,
): Promise<void> {
  const { codecs } = context.options
  const repository = scope === null ? context.repository : inScope(context.repository, scope)
  const local = scope === null ? publicBlocks(repository) : repository.blocks
  const session = context.reader(root, { scope, store: false, counted: true })
  let reserved = 0
  function use(size: number): void {
    const part = Math.min(size, reserved)
    reserved -= part
    account.reserved -= part
  }

  /** The blocks below the first of each file that is being fetched. */
  const inFiles = new Set<string>()
  const failures: unknown[] = []

  await withLease(repository, async (lease) => {
    async function fetch(cid: CID, startsFile: boolean, abort: AbortOptions): Promise<Uint8Array> {
      const block = { cid, bytes: await session.get(cid, abort) }
      const { length } = block.bytes
      // A file that does not fit is not begun, or its first part would take the room of those that do.
      if (startsFile) {
        const whole = length + claimedSize(block)
        await account.take(whole, SHARE.content, true)
        reserved += whole
      }
      await account.take(length, SHARE.content)
      use(length)
      await lease.putMany([block], abort)
      return block.bytes
    }

    async function visit(cid: CID, abort: AbortOptions): Promise<{ links: readonly CID[] }> {
      const startsFile = !inFiles.delete(String(cid))
      try {
        const bytes = await local
          .get(cid, abort)
          .catch((error) => (hasCode(error, 'ERR_NOT_FOUND') ? fetch(cid, startsFile, abort) : Promise.reject(error)))
        const links = cid.code === RAW ? [] : linksOf({ cid, bytes }, { codecs })
        if (cid.code === DAG_PB) for (const link of links) inFiles.add(String(link))
        return { links }
      } catch (error) {
        // A snapshot links to many files, and one that cannot be had must not cost the others.
        if (!startsFile || abort.signal?.aborted) throw error
        failures.push(error)
        return { links: [] }
      }
    }
    for await (const _ of traverse([root], visit, options));
  }).finally(() => {
    use(reserved)
    session.close()
  })
  if (failures.length > 0) throw failures.find((error) => hasCode(error, 'ERR_QUOTA')) ?? failures[0]
}
