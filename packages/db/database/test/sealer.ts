// The least controller that cuts its log: `capabilities`, and a seal whose whole base is one block.
import { capabilitiesAccess } from '@hashloom/access'
import { valueLinks } from '@hashloom/cbor'
import type { Database } from '@hashloom/database'
import { prunable } from '@hashloom/database/pruning'
import { decodeValue, encodeValue, hashBlock, hashToCid } from '@hashloom/entry'
import type { AccessControllerType, BlockReader, Pruning, Repository, StoreContext } from '@hashloom/interface'
import { keyvalue } from '@hashloom/stores'
import { collect } from '#testing/streams.ts'

const ROOM = { maxSize: Number.POSITIVE_INFINITY }

export interface Sealer {
  readonly access: AccessControllerType
  /** Set once a database is open. */
  pruning: Pruning
  /** Whether it lacks the key to the base. */
  locked: boolean
  /** Whether it leaves seals alone, as a replica that keeps all history does. */
  idle: boolean
  /** Cuts the log if a seal asks for it. */
  look(): Promise<void>
}

/** `published` stands in for the network, as far as the blocks of bases go. */
export function sealer(repository: Repository, published: Map<string, Uint8Array>): Sealer {
  async function readBase(hash: string, blocks: BlockReader) {
    return decodeValue(await blocks.get(hashToCid(hash)), ROOM)
  }

  async function look(): Promise<void> {
    const { pruning } = self
    const applied = await collect((await pruning.state()).table('seals').range())
    const staged = (await collect(pruning.staged())).filter(({ operation }) => operation!.op === 'SEAL')
    const seals = [...applied, ...staged.map(({ hash, operation }) => ({ key: hash, value: operation!.value }))]
    const newest = seals.sort((a, b) => a.value.count - b.value.count).at(-1)
    const replaces = await pruning.current()
    if (newest === undefined || newest.value.count <= (replaces?.count ?? 0)) return
    const { base } = newest.value
    const lease = await repository.lease()
    try {
      if (published.has(base)) await lease.putMany([await hashBlock(published.get(base)!)])
      await pruning.cut({ ...newest.value, keep: [hashToCid(base)], seals: [newest.key] }, { replaces })
    } finally {
      await lease.release()
    }
  }

  const access: AccessControllerType = {
    ...capabilitiesAccess,
    type: 'sealing',
    async open(context) {
      const inner = await capabilitiesAccess.open(context)
      const isSeal = (operation): boolean => operation?.op === 'SEAL'
      const { owners } = context.settings
      return prunable({
        ...inner,
        owns: (operation) => isSeal(operation) || inner.owns!(operation),
        canAppend: (entry, state) =>
          isSeal(entry.operation) ? owners.includes(entry.author) || 'only owners seal' : inner.canAppend(entry, state),
        async record(entry, state) {
          if (isSeal(entry.operation)) await state.table('seals').set(entry.hash, entry.operation!.value)
          await inner.record!(entry, state)
        },
        api: (handle) => ({
          ...inner.api!(handle),
          seal: (value: unknown) => handle.append(async () => [{ op: 'SEAL', key: null, value }]),
        }),
        async base(hash, blocks: BlockReader) {
          const { rows, operations } = await readBase(hash, blocks)
          return {
            dropped: async (hash: string) => rows[hash],
            async operations(_: unknown, after: string) {
              if (self.locked) return undefined
              return (async function* () {
                for (let at = Number(after); at < operations.length; ) yield { ...operations[at], cursor: `${++at}` }
              })()
            },
          }
        },
        async prune(pruning: Pruning) {
          self.pruning = pruning
          if (!self.idle) await look()
        },
      })
    },
  }
  const self = { access, pruning: undefined as never as Pruning, locked: false, idle: false, look }
  return self
}

/** Writes a seal over `heads`, which keeps the newest version of each key among them, and all that has no key. */
export async function seal(
  { pruning }: Sealer,
  db: Database,
  { repository, published }: { repository: Repository; published: Map<string, Uint8Array> },
  { heads = undefined as string[] | undefined, wipe = false } = {},
): Promise<string> {
  heads ??= await db.heads()
  const last = await pruning.current()
  const { rows } = last ? decodeValue(await repository.blocks.get(hashToCid(last.base as string)), ROOM) : { rows: {} }
  for await (const { hash, time, seen } of pruning.droppable(heads)) rows[hash] = { hash, time, seen }
  const past: StoreContext = db.at(heads).context
  const operations = []
  for await (const { hash, operation } of past.entries()) {
    const [key] = keyvalue.effect(operation)?.keys ?? []
    if (key !== undefined && (await past.newest(key))!.hash !== hash) continue
    const { digest, author, clock } = (await past.log.get(hash))!
    operations.unshift({ hash, digest, author, clock, operation })
  }
  const block = await hashBlock(encodeValue({ rows, operations, links: valueLinks(operations) }, ROOM))
  published.set(block.hash, block.bytes)
  const times = Object.values(rows).map(({ time }) => time)
  const [hash] = await db.access.seal({ base: block.hash, heads, time: Math.max(...times), count: times.length, wipe })
  return hash
}
