import { type AbortOptions, type Collection, HashloomError } from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import { asBuffer, asBytes } from './batched.ts'
import type { BlockWrites, Parts } from './block-writes.ts'
import type { ObjectStore } from './options.ts'
import { tidyPacks } from './tidy.ts'

const AT_ONCE = 500

// A row that a writer has locked is about to get a new stamp. A lease on all blocks may be newer than the horizon.
const CONDEMN = `DELETE FROM @.blocks WHERE multihash = ANY (ARRAY(
  SELECT multihash FROM @.blocks WHERE multihash = ANY ($1) AND stamp < $2 FOR UPDATE SKIP LOCKED
)) AND NOT EXISTS (SELECT FROM @.leases WHERE since = 0 AND NOT lost) RETURNING multihash`

export async function startCollection(
  parts: Parts,
  writes: BlockWrites,
  objects: ObjectStore,
  options?: AbortOptions,
): Promise<Collection> {
  const { server, reads } = parts
  const [row] = await server.write<{ horizon: string }>('SELECT @.begin_collection() AS horizon', [], options)
  const { horizon } = row!
  let ended = false
  return {
    async *sweep(isLive, abort) {
      for await (const page of reads.pages(horizon, abort)) {
        if (ended) throw new HashloomError('ERR_CLOSED', 'the collection has ended')
        const unmarked = page.filter((cid) => !isLive(cid)).map((cid) => asBuffer(cid.multihash.bytes))
        while (unmarked.length > 0) {
          const gone = await server.write<{ multihash: Buffer }>(CONDEMN, [unmarked.splice(0, AT_ONCE), horizon], abort)
          for (const { multihash } of gone) yield listedCid(asBytes(multihash))
        }
      }
      await tidyPacks(parts, writes, objects, 0.9, abort)
    },
    async end() {
      ended = true
    },
  }
}
