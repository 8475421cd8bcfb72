import type { Database } from '@hashloom/database'
import { type AbortOptions, type Change, HashloomError, type Replica, type ReplicationHooks } from '@hashloom/interface'
import { inspectLog } from '@hashloom/log/stored'
import { untilAborted } from '@hashloom/tasks'
import type { KeptDatabase } from '../../api/keeper.ts'
import type { HashloomNode } from '../../api/node.ts'
import type { Context } from '../../context.ts'
import { Account, type Checkpoint, checkQuota, ROWS, readRow, SHARE, type Terms, writeRow } from './account.ts'

/** About what the rows of an entry add to its block. */
const ENTRY_ROWS = 300

export type Later = () => Pick<HashloomNode, 'open' | 'databases' | 'join' | 'joins'>

/** The accounts of a node's databases. */
export class Accounts {
  /** By address: the handles through which content is kept. The first is at work, and the others take over. */
  readonly keeping: Map<string, (() => Promise<void>)[]> = new Map()
  readonly #context: Context
  readonly #later: Later
  readonly #all = new Map<string, Promise<Account>>()

  constructor(context: Context, later: Later) {
    this.#context = context
    this.#later = later
  }

  of(address: string): Promise<Account> {
    const account = this.#all.get(address) ?? this.#load(address)
    this.#all.set(address, account)
    account.catch(() => this.#all.delete(address))
    return account
  }

  async setTerms(address: string, { quota, owner }: { quota: number | undefined; owner?: string }): Promise<void> {
    checkQuota(quota)
    const { datastore } = this.#context.repository
    const known = owner ?? (await readRow<Terms>(datastore, address, 'terms'))?.owner
    const terms = {
      ...(quota !== undefined && { quota: Number.isFinite(quota) ? quota : null }),
      ...(known && { owner: known }),
    }
    await writeRow(datastore, address, 'terms', terms)
    const account = await this.of(address)
    account.quota = this.#quotaOf(terms)
    account.tell()
  }

  async setQuota(address: string, quota: number | undefined): Promise<void> {
    if (!(await this.#later().databases.list()).some((each) => each.address === address)) {
      throw new HashloomError(
        'ERR_NOT_FOUND',
        `${JSON.stringify(address)} is not the address of a database in this repository`,
      )
    }
    await this.setTerms(address, { quota })
  }

  async remove(address: string): Promise<void> {
    const { datastore } = this.#context.repository
    const changes: Change[] = []
    for await (const { key } of datastore.range({ prefix: `${ROWS}${address} ` }))
      changes.push({ key, value: undefined })
    this.#all.delete(address)
    if (changes.length > 0) await datastore.commit({ changes })
  }

  async list(options?: AbortOptions): Promise<KeptDatabase[]> {
    const list: KeptDatabase[] = []
    for (const { address, name } of await this.#later().databases.list(options)) {
      options?.signal?.throwIfAborted()
      const account = await this.of(address)
      // Only a keeper follows what is written here, and what is dropped.
      if (!this.keeping.has(address)) account.bytes = await this.#unchanged(address)
      const terms = await readRow<Terms>(this.#context.repository.datastore, address, 'terms')
      const quota = Number.isFinite(account.quota) ? account.quota : undefined
      list.push({ address, name, owner: terms?.owner, bytes: await account.used(), quota })
    }
    return list
  }

  /** For what a database's own parts fetch, such as the trees of a seal. */
  async count(address: string, size: number): Promise<void> {
    await (await this.of(address)).take(size, SHARE.snapshot)
  }

  /** A replica and its hooks, which take from peers only what fits. */
  async metered(
    replica: Replica,
    hooks: ReplicationHooks | undefined,
  ): Promise<[Replica, ReplicationHooks | undefined]> {
    const account = await this.of(replica.address)
    async function ingest(...[blocks, options]: Parameters<Replica['ingest']>): ReturnType<Replica['ingest']> {
      const size = blocks.reduce((sum, { length }) => sum + length + ENTRY_ROWS, 0)
      // Measuring opens the database, which waits while it closes, and closing waits for this call.
      await untilAborted(account.take(size, SHARE.entries), options?.signal)
      const result = await replica.ingest(blocks, options)
      if (result.applied + result.staged.length === 0) account.add(-size)
      return result
    }
    const pull: Replica['pull'] = (hashes, blocks, options) => {
      async function get(...call: Parameters<typeof blocks.get>): Promise<Uint8Array> {
        const bytes = await blocks.get(...call)
        await untilAborted(account.take(bytes.length + ENTRY_ROWS, SHARE.entries), options?.signal)
        return bytes
      }
      return replica.pull(hashes, { get }, options)
    }
    async function* counted(parts: AsyncIterable<Uint8Array>, { signal }: AbortOptions): AsyncGenerator<Uint8Array> {
      for await (const part of parts) {
        await untilAborted(account.take(part.length, SHARE.snapshot), signal)
        yield part
      }
    }
    const { opening } = hooks ?? {}
    return [
      Object.assign(Object.create(replica), { ingest, pull }),
      opening
        ? {
            ...hooks,
            opening: Object.assign(Object.create(opening), {
              take: (...[parts, options]: Parameters<typeof opening.take>) =>
                opening.take(counted(parts, options), options),
            }),
          }
        : hooks,
    ]
  }

  #quotaOf(terms: Terms | undefined): number {
    return (terms?.quota === undefined ? this.#context.options.keeper?.quota : terms.quota) ?? Number.POSITIVE_INFINITY
  }

  /** The bytes at the last checkpoint, if nothing has come since. */
  async #unchanged(address: string): Promise<number | undefined> {
    const { datastore } = this.#context.repository
    const saved = await readRow<Checkpoint>(datastore, address, 'whole')
    return saved?.cursor === (await inspectLog(datastore, address).linked()).cursor
      ? (saved.bytes ?? undefined)
      : undefined
  }

  async #load(address: string): Promise<Account> {
    const terms = await readRow<Terms>(this.#context.repository.datastore, address, 'terms')
    return new Account(this.#quotaOf(terms), await this.#unchanged(address), async () => {
      const db: Database = await this.#later().open(address, { anyType: true, create: false, sync: false })
      return (await db.usage({ signal: this.#context.closing }).finally(() => db.close())).bytes
    })
  }
}
