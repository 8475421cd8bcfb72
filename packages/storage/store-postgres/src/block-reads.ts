import { verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type Hasher, HashloomError, hasCode } from '@hashloom/interface'
import { blockKey, blockNotFound, inlineBytes, listedCid } from '@hashloom/repository'
import { untilAborted } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { asBuffer, asBytes, batched } from './batched.ts'
import type { Packs, Place } from './packs.ts'
import type { Server } from './server.ts'

const PAGE = 4096

/** A block's row. It has its bytes until they are packed, and all is null if there is no such block. */
interface Row extends Omit<Place, 'pack'> {
  readonly pack: string | null
  readonly bytes: Buffer | null
}

const lookup = (columns: string): string => `SELECT found.* FROM unnest($1::bytea[]) WITH ORDINALITY AS given (hash, n)
  LEFT JOIN LATERAL (SELECT ${columns} FROM @.blocks WHERE multihash = hash LIMIT 1) AS found ON true ORDER BY n`
const [LOCATE, HAS] = [lookup('pack, start, size, bytes'), lookup('true AS stored')]

export class BlockReads {
  /** The keys of blocks that did not read, so that writing them again mends them. */
  readonly damaged: Set<string> = new Set()
  readonly #server: Server
  readonly #packs: Packs
  readonly #hashers: readonly Hasher[] | undefined
  readonly #locate: (multihash: Buffer) => Promise<Row>
  readonly #has: (multihash: Buffer) => Promise<{ stored: true | null }>

  constructor(server: Server, packs: Packs, hashers: readonly Hasher[] | undefined) {
    this.#server = server
    this.#packs = packs
    this.#hashers = hashers
    this.#locate = batched((hashes) => server.query(LOCATE, [hashes]))
    this.#has = batched((hashes) => server.query(HAS, [hashes]))
  }

  readonly get = async (cid: CID, options: AbortOptions = {}): Promise<Uint8Array> => {
    options.signal?.throwIfAborted()
    try {
      return inlineBytes(cid) ?? (await this.#read(cid, options))
    } catch (error) {
      if (hasCode(error, 'ERR_CORRUPT')) {
        this.damaged.add(blockKey(cid))
        this.#packs.forgetCached()
      }
      throw error
    }
  }

  readonly has = async (cid: CID, { signal }: AbortOptions = {}): Promise<boolean> => {
    signal?.throwIfAborted()
    if (inlineBytes(cid) !== undefined) return true
    return (await untilAborted(this.#has(asBuffer(cid.multihash.bytes)), signal)).stored === true
  }

  /** The blocks in pages: all, or those stamped before `horizon`. */
  async *pages(horizon: string | null, options?: AbortOptions): AsyncGenerator<CID[]> {
    const sql = `SELECT multihash, stamp < $2 AS old FROM @.blocks WHERE multihash > $1 ORDER BY multihash LIMIT ${PAGE}`
    for (let after: Buffer = Buffer.of(); ; ) {
      const rows = await this.#server.query<{ multihash: Buffer; old: boolean | null }>(sql, [after, horizon], options)
      yield rows.filter(({ old }) => old !== false).map(({ multihash }) => listedCid(asBytes(multihash)))
      if (rows.length < PAGE) return
      after = rows.at(-1)!.multihash
    }
  }

  async #read(cid: CID, options: AbortOptions): Promise<Uint8Array> {
    for (let tried: string | undefined; ; ) {
      const row = await untilAborted(this.#locate(asBuffer(cid.multihash.bytes)), options.signal)
      const { pack } = row
      if (pack === null && row.bytes === null) throw blockNotFound(cid)
      if (pack === tried)
        throw new HashloomError('ERR_CORRUPT', `block ${cid} is in the pack ${pack}, which the bucket lacks`)
      const bytes = pack === null ? asBytes(row.bytes!) : await this.#packs.read({ ...row, pack }, options)
      if (bytes !== undefined) {
        await verifyBlock({ cid, bytes }, this.#hashers)
        return bytes
      }
      // A collection may have moved the block since it was looked up.
      tried = pack!
    }
  }
}
