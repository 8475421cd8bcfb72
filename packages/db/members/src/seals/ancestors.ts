import { decodeEntry, hashToCid } from '@hashloom/entry'
import type { AbortOptions, BlockReader } from '@hashloom/interface'
import { checkedBlock } from '@hashloom/log/stored'
import type { Context } from './context.ts'
import { Rows } from './rows.ts'
import type { Seal } from './seal.ts'

/**
 * Fetches those of the controller's entries that a staged seal needs and that are not here. A replica that follows
 * parents, as `merge` does, cannot find the ones behind dropped entries: only the seal's rows name them.
 */
export async function gatherAncestors(
  { log, session, view }: Context,
  seal: Seal,
  blocks: BlockReader,
  options: AbortOptions,
): Promise<void> {
  if (await view.log.seqOf(seal.hash)) return
  const rows = await Rows.open(blocks, seal.rows)
  const parents = new Map<string, readonly string[]>()
  for await (const { hash, next } of log.staged(options)) parents.set(hash, next)
  const walk = new Set([seal.hash, ...seal.heads])
  for (const hash of walk) {
    if (await view.log.seqOf(hash)) continue
    let next = parents.get(hash) ?? (await rows.row(hash))?.seen
    if (next === undefined && (await session.log.lookup(hash, options)) === 'unknown') {
      const bytes = await checkedBlock(blocks, hash, options)
      const entry = await decodeEntry(bytes)
      await session.log.ingest([await blocks.get(hashToCid(entry.identity), options), bytes], options)
      next = entry.next
    }
    for (const ancestor of next ?? []) walk.add(ancestor)
  }
}
