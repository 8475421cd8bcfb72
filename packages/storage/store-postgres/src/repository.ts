import { type AbortOptions, HashloomError, type Repository, type RepositoryCommit } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { asBuffer } from './batched.ts'
import { BlockReads } from './block-reads.ts'
import { BlockWrites } from './block-writes.ts'
import { startCollection } from './collection.ts'
import { commit } from './commit.ts'
import { Holds } from './holds.ts'
import { Notices } from './notices.ts'
import type { ObjectStore, PostgresOptions } from './options.ts'
import { Packs } from './packs.ts'
import { dataReader } from './reading.ts'
import { openSchema } from './schema.ts'
import { Server } from './server.ts'
import { tidyPacks } from './tidy.ts'

/** The object by which a process knows that it has the same bucket as the others. */
const MARK = 'repository'

const SIZE = `SELECT (SELECT coalesce(sum(size), 0) FROM @.packs)
  + (SELECT coalesce(sum(size), 0) FROM @.blocks WHERE pack IS NULL) + pg_total_relation_size('@.data') AS size`

/** Opens the repository in a database, making it if there is none. Any number of machines may have it open. */
export async function openPostgresRepository(options: PostgresOptions): Promise<Repository> {
  checkProtection('openPostgresRepository', options)
  const { url, schema = 'hashloom', connections = 10, leaseTime = 60_000, signal } = options
  const invalid = (message: string): Error => new HashloomError('ERR_INVALID', message)
  if (!/^postgres(ql)?:\/\//.test(url)) throw invalid('the URL of PostgreSQL must start with postgres://')
  if (!/^[a-z_][a-z\d_]{0,62}$/.test(schema))
    throw invalid(`${JSON.stringify(schema)} is not a plain name for a schema`)
  if (typeof options.objects !== 'function') throw invalid('objects must be a function that opens them under a prefix')
  for (const [name, value] of Object.entries({ connections, leaseTime })) {
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 31)
      throw invalid(`${name} must be a whole number above 0`)
  }
  const server = new Server(url, schema, connections)
  try {
    const { id, marked } = await openSchema(server)
    const objects = options.objects(`${id}/`)
    if (!marked) {
      await objects.put(MARK, new TextEncoder().encode(id), { signal })
      await server.write('UPDATE @.repository SET marked = true', [])
    }
    await checkMark(objects, { signal })
    return assemble(server, objects, new Holds(server, leaseTime), options)
  } catch (error) {
    await server.close()
    throw error
  }
}

async function checkMark(objects: ObjectStore, options?: AbortOptions): Promise<void> {
  if ((await objects.get(MARK, options)) !== undefined) return
  throw new HashloomError('ERR_INVALID', "this database's blocks are in another bucket, or under another prefix")
}

function assemble(server: Server, objects: ObjectStore, holds: Holds, { hashers }: PostgresOptions): Repository {
  const packs = new Packs(server, objects)
  const reads = new BlockReads(server, packs, hashers)
  const parts = { server, holds, packs, reads }
  const writes = new BlockWrites(parts)
  const notices = new Notices(server, holds.owner)
  let closed: Promise<void> | undefined

  async function apply(request: RepositoryCommit, options?: AbortOptions): Promise<boolean> {
    const applied = await commit(parts, writes, request, options)
    if (applied && request.changes.length > 0) notices.send()
    return applied
  }

  async function close(): Promise<void> {
    await writes.idle()
    await Promise.all([notices.close(), holds.close()])
    await server.close()
  }

  return {
    blocks: {
      borrows: true,
      get: reads.get,
      has: reads.has,
      putMany: (blocks, options) => writes.putMany(blocks, options),
      put: (cid, bytes, options) => writes.putMany([{ cid, bytes }], options),
      async delete(cid, options) {
        await server.write('DELETE FROM @.blocks WHERE multihash = $1', [asBuffer(cid.multihash.bytes)], options)
      },
      async *cids(options) {
        for await (const page of reads.pages(null, options)) yield* page
      },
    },
    datastore: {
      ...dataReader(server),
      remote: true,
      commit: ({ conditions, changes }, options) => apply({ conditions, changes }, options),
      watch: (listener) => notices.watch(listener),
    },
    commit: apply,
    lease: async () => writes.lease(),
    async leaseAll(options) {
      const hold = writes.hold()
      const check = (): Promise<unknown> => server.write('SELECT @.hold($1, $2, $3, true)', hold.use(), options)
      await check().catch((error) => hold.end().then(() => Promise.reject(error)))
      // Its user has no commit that would find out that it was lost.
      let released: Promise<unknown> | undefined
      return {
        async release() {
          released ??= check().finally(hold.end)
          await released
        },
      }
    },
    startCollection: (options) => startCollection(parts, writes, objects, options),
    async shrink({ wipe, signal } = {}) {
      if (!wipe) return
      await tidyPacks(parts, writes, objects, 1, { signal })
      const left = "PostgreSQL's own files, log and backups may keep its bytes, which only their operator can wipe"
      throw new HashloomError('ERR_UNSUPPORTED', `what was erased has left the tables and the bucket, but ${left}`)
    },
    size: async (options) => Number((await server.query<{ size: string }>(SIZE, [], options))[0]!.size),
    probe: async (options) =>
      void (await Promise.all([server.query('SELECT', [], options), checkMark(objects, options)])),
    close() {
      closed ??= close()
      return closed
    },
  }
}
