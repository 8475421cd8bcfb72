import { type AbortOptions, hasCode } from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import { asBytes } from './batched.ts'
import type { BlockWrites, Parts } from './block-writes.ts'
import type { ObjectStore } from './options.ts'
import { packfuls, type StoredBlock } from './packs.ts'

const PACK_NAME = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const AT_ONCE = 500

const WASTEFUL = `SELECT id FROM @.packs p WHERE lease IS NULL
  AND (SELECT sum(size) FROM @.blocks WHERE pack = p.id) < $1::float8 * size`

// Only the write that ends an upload puts blocks in a pack, so one that is empty after that stays so.
const DROP_EMPTY = 'DELETE FROM @.packs p WHERE lease IS NULL AND NOT EXISTS (SELECT FROM @.blocks WHERE pack = p.id)'

/** Gives the bucket's space back: afterwards the share of each pack that lives is at least `least`. */
export async function tidyPacks(
  parts: Parts,
  writes: BlockWrites,
  objects: ObjectStore,
  least: number,
  options?: AbortOptions,
): Promise<void> {
  await repack(parts, writes, least, options)
  await parts.server.write(DROP_EMPTY, [], options)
  await deleteStrays(parts, objects, options)
}

/** Moves what lives in wasteful packs, and what has gathered in the table. */
async function repack(
  { server, reads }: Parts,
  writes: BlockWrites,
  least: number,
  options?: AbortOptions,
): Promise<void> {
  const wasteful = (await server.query<{ id: string }>(WASTEFUL, [least], options)).map(({ id }) => id)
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
