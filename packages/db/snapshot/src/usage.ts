import { ByteSet } from '@hashloom/byte-set'
import { linksOf, traverse } from '@hashloom/dag'
import type { Usage } from '@hashloom/database'
import { historyOf } from '@hashloom/database/history'
import { type AbortOptions, hasCode } from '@hashloom/interface'
import { inspectLog } from '@hashloom/log/stored'
import { keptRecords } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'

/** What `db.usage()` does. It reads all that the database keeps, so it takes time in proportion. */
export async function measureUsage(db: object, { signal }: AbortOptions = {}): Promise<Usage> {
  const { address, repository, view, store } = historyOf(db)
  // Refuses a handle that is closed.
  await store.log.heads?.({ signal })
  const { blocks, datastore } = repository
  const seen = new ByteSet()
  const pace = createPacer()
  let [bytes, entries] = [await inspectLog(datastore, address).rowBytes({ signal }), 0]

  async function visit(cid: CID, follow: boolean): Promise<{ links: readonly CID[] }> {
    await pace()
    if (cid.multihash.code === 0 || seen.has(cid.multihash.bytes)) return { links: [] }
    seen.add(cid.multihash.bytes)
    try {
      const block = { cid, bytes: await blocks.get(cid, { signal }) }
      bytes += block.bytes.length
      return { links: follow ? linksOf(block) : [] }
    } catch (error) {
      // A value may link to content that is not here, or that is of a kind with no known links.
      if (!['ERR_NOT_FOUND', 'ERR_UNSUPPORTED', 'ERR_CORRUPT'].some((code) => hasCode(error, code))) throw error
      return { links: [] }
    }
  }

  for await (const { direct, recursive } of keptRecords(datastore, { owner: address, signal })) {
    for (const cid of direct) await visit(cid, false)
    for await (const _ of traverse(recursive, (cid) => visit(cid, true), { signal }));
  }
  for await (const _ of view.log.inSequence(0, undefined, { signal })) entries++
  return { bytes, entries }
}
