import { type AbortOptions, type Collection, HashloomError, hasCode } from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import { asBuffer, asBytes } from './batched.ts'
import type { BlockWrites, Parts } from './block-writes.ts'
import type { ObjectStore } from './options.ts'
import { packfuls, type StoredBlock } from './packs.ts'

const PACK_NAME = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const AT_ONCE = 500

// A row that a writer has locked is about to get a new stamp. A lease on all blocks may be newer than the horizon.
const CONDEMN = `DELETE FROM @.blocks WHERE multihash = ANY (ARRAY(
  SELECT multihash FROM @.blocks WHERE multihash = ANY ($1) AND stamp < $2 FOR UPDATE SKIP LOCKED
)) AND NOT EXISTS (SELECT FROM @.leases WHERE since = 0 AND NOT lost) RETURNING multihash`

const WASTEFUL = `SELECT id FROM @.packs p WHERE lease IS NULL
  AND (SELECT sum(size) FROM @.blocks WHERE pack = p.id) < 0.9 * size`

// Only the write that ends an upload puts blocks in a pack, so one that is empty after that stays so.
const DROP_EMPTY = 'DELETE FROM @.packs p WHERE lease IS NULL AND NOT EXISTS (SELECT FROM @.blocks WHERE pack = p.id)'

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
      await repack(parts, writes, abort)
      await server.write(DROP_EMPTY, [], abort)
      await deleteStrays(parts, objects, abort)
    },
    async end() {
      ended = true
    },
  }
}

/** Moves what lives in packs that are over a tenth waste, and what has gathered in the table. */
async function repack({ server, reads }: Parts, writes: BlockWrites, options?: AbortOptions): Promise<void> {
  const wasteful = (await server.query<{ id: string }>(WASTEFUL, [], options)).map(({ id }) => id)
  while (wasteful.length > 0) {
    const sql = 'SELECT multihash, size FROM @.blocks WHERE pack = ANY ($1) ORDER BY pack, start'
    const rows = await server.query<{ multihash: Buffer; size: number }>(sql, [wasteful.splice(0, 32)], options)
    for (const run of packfuls(rows, ({ size }) => size)) {
      const found = new Map<Buffer, Uint8Array>()
      await inParallel(
        run,
        async ({ multihash }, abort) => {
          try {
            found.set(multihash, await reads.get(listedCid(asBytes(multihash)), abort))
          } catch (error) {
            // A damaged block stays where it is, for `repo verify` to report.
            if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
          }
        },
        options,
      )
      const blocks = run.flatMap(({ multihash }): StoredBlock | [] =>
        found.has(multihash) ? { multihash, bytes: found.get(multihash)! } : [],
      )
      if (blocks.length > 0) await writes.move(blocks, options)
    }
  }
  await writes.packRows(1 << 20, options)
}

/** Deletes the objects that have no row. No name is used twice, so a delete that arrives late takes nothing new. */
async function deleteStrays({ server }: Parts, objects: ObjectStore, options?: AbortOptions): Promise<void> {
  const names: string[] = []
  async function settle(): Promise<void> {
    const sql = 'SELECT name FROM unnest($1::uuid[]) AS name WHERE NOT EXISTS (SELECT FROM @.packs WHERE id = name)'
    const strays = await server.query<{ name: string }>(sql, [names.splice(0)], options)
    await inParallel(strays, ({ name }, abort) => objects.delete(name, abort), options)
  }
  for await (const name of objects.names(options)) {
    if (PACK_NAME.test(name) && names.push(name) === AT_ONCE) await settle()
  }
  await settle()
}
