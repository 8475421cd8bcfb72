import { encodeCar } from '@hashloom/car'
import { verifyBlock } from '@hashloom/hashes'
import {
  type AbortOptions,
  type Block,
  type Blockstore,
  type Hasher,
  HashloomError,
  hasCode,
  LIMITS,
  messageOf,
} from '@hashloom/interface'
import { blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import { encodeText } from '@hashloom/text'
import { CID } from 'multiformats/cid'
import { createClient, jsonLines, type KuboClient, type KuboOptions } from './client.ts'
import { KeptByKubo } from './kept.ts'

/** What `kuboBlockstore` takes beside the address. */
export interface KuboBlockstoreOptions extends KuboOptions {
  /** The name of this store's pins. The default is `hashloom`. Kubo has one pin for a block, named by its last writer. */
  readonly pinName?: string | undefined
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

/** The CIDs of one request travel in its URL. */
const BATCH = 64
const ATTEMPTS = 3

/** As raw blocks, so that Kubo neither decodes them nor follows their links. It too keys blocks by multihash. */
const rawCid = (cid: CID): CID => listedCid(cid.multihash.bytes)

/**
 * The blocks of a running Kubo. What is put or adopted is pinned there, so that Kubo's collector leaves it. `cids` lists only
 * those, so that Hashloom's collector leaves the rest, and `delete` only unpins a block that Kubo's users keep too.
 */
export function kuboBlockstore(address: string | URL, options: KuboBlockstoreOptions = {}): Blockstore {
  const client = createClient(address, options)
  let kept = new KeptByKubo(client)
  const { pinName = 'hashloom', hashers } = options
  // An empty name would match every pin that has none, and a collection would remove those.
  if (typeof pinName !== 'string' || pinName === '' || encodeText(pinName, 'pinName').length > 255) {
    throw new HashloomError('ERR_INVALID', `pinName has 1 to 255 bytes, and cannot be ${JSON.stringify(pinName)}`)
  }

  async function importAndPin(batch: readonly Block[], signal?: AbortSignal, attempt = 1): Promise<void> {
    const parts: BlobPart[] = []
    for await (const part of encodeCar([batch[0]!.cid], batch)) parts.push(part as BlobPart)
    // The root is only the first block of the batch, and not worth a walk of the DHT ahead of Kubo's own queue.
    const importing = { 'pin-roots': false, 'fast-provide-root': false, 'allow-big-block': true }
    await client.call('dag/import', { file: new Blob(parts), options: importing, signal })
    try {
      // Offline, this fails if a block did not get in: an import reports a late error only in a trailer.
      await pin(
        batch.map(({ cid }) => cid),
        signal,
      )
    } catch (error) {
      // Kubo's collector may run between the two calls.
      if (!hasCode(error, 'ERR_NOT_FOUND') || attempt === ATTEMPTS) throw error
      await importAndPin(batch, signal, attempt + 1)
    }
  }

  /** Rejects with ERR_NOT_FOUND if Kubo lacks one of the blocks. */
  async function pin(cids: readonly CID[], signal: AbortSignal | undefined): Promise<void> {
    const args = cids.map((cid) => String(rawCid(cid)))
    try {
      await client.json('pin/add', { args, options: { recursive: false, name: pinName, offline: true }, signal })
    } catch (error) {
      if (!/already pinned recursively/.test(messageOf(error))) throw error
      if (cids.length > 1) for (const cid of cids) await pin([cid], signal)
    }
  }

  /** Pins those that Kubo has, and gives the others. */
  async function adoptBatch(cids: readonly CID[], signal: AbortSignal | undefined): Promise<CID[]> {
    try {
      await pin(cids, signal)
      return []
    } catch (error) {
      if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      if (cids.length === 1) return [...cids]
      return (await Promise.all(cids.map((cid) => adoptBatch([cid], signal)))).flat()
    }
  }

  async function putMany(blocks: readonly Block[], { signal }: AbortOptions = {}): Promise<void> {
    signal?.throwIfAborted()
    const all = storable(blocks).map(({ cid, bytes }) => ({ cid: rawCid(cid), bytes }))
    for (let start = 0; start < all.length; start += BATCH) await importAndPin(all.slice(start, start + BATCH), signal)
  }

  return {
    exposed: true,
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    putMany,

    async adopt(cids, { signal } = {}) {
      signal?.throwIfAborted()
      const all = cids.filter((cid) => inlineBytes(cid) === undefined)
      const absent: CID[] = []
      for (let start = 0; start < all.length; start += BATCH)
        absent.push(...(await adoptBatch(all.slice(start, start + BATCH), signal)))
      return absent
    },

    async get(cid, { signal } = {}) {
      signal?.throwIfAborted()
      const inline = inlineBytes(cid)
      if (inline !== undefined) return inline
      const bytes = await readBlock(client, cid, true, signal)
      await verifyBlock({ cid, bytes }, hashers)
      return bytes
    },

    async has(cid, { signal } = {}) {
      signal?.throwIfAborted()
      if (inlineBytes(cid) !== undefined) return true
      try {
        await client.json('block/stat', { args: [String(rawCid(cid))], options: { offline: true }, signal })
        return true
      } catch (error) {
        if (hasCode(error, 'ERR_NOT_FOUND')) return false
        throw error
      }
    },

    async delete(cid, { signal } = {}) {
      signal?.throwIfAborted()
      if (inlineBytes(cid) !== undefined) return
      const args = [String(rawCid(cid))]
      await client.json('pin/rm', { args, options: { recursive: false }, signal }).catch((error) => {
        if (!/not pinned|pinned recursively/.test(messageOf(error))) throw error
      })
      // Without our pin, such a block is left to Kubo's collector.
      if (await kept.has(cid, signal)) return
      await client.call('block/rm', { args, options: { force: true, offline: true }, signal })
    },

    async *cids({ signal } = {}) {
      // A collection starts here, so forget what Kubo's users may have let go since the last.
      kept = new KeptByKubo(client)
      const options = { type: 'direct', name: pinName, names: true, stream: true }
      for await (const pin of jsonLines<{ Cid: string; Name: string }>(
        await client.open('pin/ls', { options, signal }),
      )) {
        // Kubo's filter matches any part of a name.
        if (pin.Name === pinName) yield rawCid(CID.parse(pin.Cid))
      }
    },
  }
}

/** Unless `offline` is set, Kubo waits until a peer has the block. */
export async function readBlock(
  client: KuboClient,
  cid: CID,
  offline: boolean,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const body = await client
    .open('block/get', { args: [String(rawCid(cid))], options: { offline }, limit: LIMITS.blockSize, signal })
    .catch((error) => {
      throw hasCode(error, 'ERR_NOT_FOUND') ? blockNotFound(cid) : error
    })
  const parts: BlobPart[] = []
  for await (const chunk of body) parts.push(chunk as BlobPart)
  return new Uint8Array(await new Blob(parts).arrayBuffer())
}
