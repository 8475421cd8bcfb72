import { type AbortOptions, type Block, HashloomError, type Lease } from '@hashloom/interface'
import { blockKey, inlineBytes, storable } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { asBuffer } from './batched.ts'
import type { BlockReads } from './block-reads.ts'
import type { Hold, Holds } from './holds.ts'
import { type Packs, packfuls, type StoredBlock } from './packs.ts'
import type { Server } from './server.ts'

/** A smaller write goes into the table, which answers sooner than a bucket, and is packed later with others. */
const PACK_FROM = 1 << 20
/** So many bytes that this process has left in the table start that packing. */
const GATHERED = 8 << 20
const ADOPTED_AT_ONCE = 1000
const MAX_MULTIHASH = 255

export interface Parts {
  readonly server: Server
  readonly holds: Holds
  readonly packs: Packs
  readonly reads: BlockReads
}

/** The arguments that store blocks as rows. */
export type Rows = readonly [hashes: Buffer[], bytes: Buffer[]]

export class BlockWrites {
  readonly #parts: Parts
  /** A lease that is dropped unreleased would hold up collection on every machine. */
  readonly #dropped = new FinalizationRegistry<Hold>((hold) => hold.end())
  #unpacked = 0
  #packing: Promise<void> | undefined

  constructor(parts: Parts) {
    this.#parts = parts
  }

  lease(): Lease {
    const hold = this.hold()
    const lease: Lease = {
      borrows: true,
      get: this.#parts.reads.get,
      putMany: (blocks, options) => this.#put(own(), blocks, options),
      adopt: (cids, options) => this.#adopt(own(), cids, options),
      release: () => own().end(),
    }
    // Each method has this, so the lease lasts for as long as any of them is held.
    const own = (): Hold => hold
    this.#dropped.register(own, hold)
    return lease
  }

  hold(): Hold {
    this.#parts.server.checkOpen()
    return this.#parts.holds.open(releasedLease)
  }

  async putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    const rows = this.asRows(blocks)
    if (rows !== undefined) return this.#storeRows(this.#parts.holds.none, rows, options)
    const hold = this.hold()
    await this.#put(hold, blocks, options).finally(hold.end)
  }

  /** Undefined if the blocks should go straight into a pack. */
  asRows(blocks: readonly Block[]): Rows | undefined {
    const all = distinct(blocks)
    const { damaged } = this.#parts.reads
    if (sizeOf(all) >= PACK_FROM || (damaged.size > 0 && all.some(({ cid }) => damaged.has(blockKey(cid)))))
      return undefined
    return [all.map(({ cid }) => asBuffer(cid.multihash.bytes)), all.map(({ bytes }) => asBuffer(bytes))]
  }

  /** Call it when rows have been stored. */
  stored([, bytes]: Rows): void {
    for (const { length } of bytes) this.#unpacked += length
    if (this.#unpacked < GATHERED || this.#packing !== undefined) return
    this.#unpacked = 0
    // The rows are safe where they are, and the next packing takes them.
    this.#packing = this.packRows(GATHERED / 2)
      .catch(() => {})
      .finally(() => (this.#packing = undefined))
  }

  /** Moves blocks from the table into packs, for as long as it has `least` bytes of them. */
  async packRows(least: number, options?: AbortOptions): Promise<void> {
    const sql = `SELECT multihash, bytes FROM (
      SELECT multihash, bytes, sum(size) OVER (ROWS UNBOUNDED PRECEDING) - size AS before
      FROM (SELECT * FROM @.blocks WHERE pack IS NULL LIMIT 20000) AS limited
    ) AS measured WHERE before < ${GATHERED}`
    for (;;) {
      const blocks = await this.#parts.server.query<StoredBlock>(sql, [], options)
      const full = sizeOf(blocks) >= GATHERED || blocks.length === 20_000
      if (blocks.length > 0 && (full || sizeOf(blocks) >= least)) await this.move(blocks, options)
      if (!full) return
    }
  }

  /** Writes stored blocks to a new pack. */
  async move(blocks: readonly StoredBlock[], options?: AbortOptions): Promise<void> {
    const hold = this.hold()
    await this.#parts.packs.write(hold, blocks, true, options).finally(hold.end)
  }

  async idle(): Promise<void> {
    await this.#packing
  }

  async #put(hold: Hold, blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    const { packs, reads } = this.#parts
    const rows = this.asRows(blocks)
    if (rows !== undefined) return this.#storeRows(hold.use(), rows, options)
    const all = distinct(blocks)
    const cids = all.map(({ cid }) => cid)
    const absent = new Set(await this.#adopt(hold, cids, options))
    const fresh = all.filter(({ cid }) => absent.has(cid) || reads.damaged.has(blockKey(cid)))
    const stored = fresh.map(({ cid, bytes }) => ({ multihash: asBuffer(cid.multihash.bytes), bytes }))
    const runs = [...packfuls(stored, ({ bytes }) => bytes.length)]
    await inParallel(runs, (run, abort) => packs.write(hold, run, false, abort), { ...options, atOnce: 4 })
    for (const cid of cids) reads.damaged.delete(blockKey(cid))
  }

  async #storeRows(held: readonly unknown[], rows: Rows, options?: AbortOptions): Promise<void> {
    await this.#parts.server.write('SELECT @.store_rows($1, $2, $3, $4, $5)', [...held, ...rows], options)
    this.stored(rows)
  }

  async #adopt(hold: Hold, cids: readonly CID[], options?: AbortOptions): Promise<CID[]> {
    const held = hold.use()
    options?.signal?.throwIfAborted()
    const stored = cids.filter((cid) => inlineBytes(cid) === undefined)
    const absent: CID[] = []
    for (let from = 0; from < stored.length; from += ADOPTED_AT_ONCE) {
      const some = stored.slice(from, from + ADOPTED_AT_ONCE)
      const values = [...held, some.map((cid) => asBuffer(cid.multihash.bytes))]
      const [row] = await this.#parts.server.write<{ adopt: number[] }>(
        'SELECT @.adopt($1, $2, $3, $4)',
        values,
        options,
      )
      absent.push(...row!.adopt.map((index) => some[index]!))
    }
    return absent
  }
}

function releasedLease(): Error {
  return new HashloomError('ERR_CLOSED', 'the lease has been released')
}

function sizeOf(blocks: readonly { readonly bytes: Uint8Array }[]): number {
  return blocks.reduce((sum, { bytes }) => sum + bytes.length, 0)
}

function distinct(blocks: readonly Block[]): Block[] {
  for (const { cid, bytes } of blocks) {
    if (!(bytes instanceof Uint8Array)) throw new HashloomError('ERR_INVALID', `block ${cid} is not a Uint8Array`)
    if (inlineBytes(cid) === undefined && cid.multihash.bytes.length > MAX_MULTIHASH) {
      throw new HashloomError('ERR_LIMIT', `the multihash of ${cid} is longer than ${MAX_MULTIHASH} bytes`)
    }
  }
  return [...new Map(storable(blocks).map((block) => [blockKey(block.cid), block])).values()]
}
