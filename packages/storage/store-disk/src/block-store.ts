import { type AbortOptions, type Block, type Blockstore, HashloomError } from '@hashloom/interface'
import { blockKey, blockNotFound, inlineBytes, listedCid } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { blockPages } from './block-pages.ts'
import type { Location } from './packs/location.ts'
import type { Store } from './store.ts'
import { writeUpdate } from './write.ts'

/** A smaller block is always read in place, and is not worth a buffer that can be used again. */
const LARGE_FROM = 64 * 1024

export function cidOfKey(key: string): CID {
  return listedCid(new Uint8Array(Buffer.from(key, 'latin1')))
}

export function diskBlockstore(store: Store): Blockstore {
  const { state, committer, packs } = store

  const locate = (key: string, options?: AbortOptions) =>
    committer.read(options, () => {
      state.refresh()
      return state.locate(key)
    })

  let caughtUp = false
  const expire = (): void => {
    caughtUp = false
  }

  /** Reads that start together share one look at the journal, as long as they find their blocks. */
  function locateToRead(key: string, options?: AbortOptions): Location | undefined {
    if (caughtUp) return committer.read(options, () => state.locate(key)) ?? locate(key, options)
    const location = locate(key, options)
    caughtUp = true
    void Promise.resolve().then(expire)
    return location
  }

  async function get(cid: CID, options?: AbortOptions): Promise<Uint8Array> {
    const inline = inlineBytes(cid)
    if (inline !== undefined) return committer.read(options, () => inline)
    const key = blockKey(cid)
    for (let location = locateToRead(key, options); location !== undefined; ) {
      let bytes: Uint8Array | undefined
      try {
        bytes = location.size < LARGE_FROM ? packs.readNow(key, location) : await packs.read(key, location)
      } catch (error) {
        throw committer.explain(error)
      }
      if (bytes !== undefined) return bytes
      // A collection may have moved the block since it was looked up.
      const { pack, offset } = location
      location = locate(key, options)
      if (location?.pack === pack && location.offset === offset) {
        throw new HashloomError('ERR_CORRUPT', `block ${cid} is damaged, at byte ${offset} of ${packs.path(pack)}`)
      }
    }
    throw blockNotFound(cid)
  }

  const putMany = (blocks: readonly Block[], options?: AbortOptions): Promise<void> =>
    committer.write(options, async () => {
      await writeUpdate(store, { blocks }, options)
      await committer.settle(state.last)
    })

  return {
    borrows: true,
    get,
    recycle: (bytes) => packs.buffers.giveBack(bytes),
    putMany,
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    has: async (cid, options) => locateToRead(blockKey(cid), options) !== undefined || inlineBytes(cid) !== undefined,
    delete: (cid, options) =>
      committer.free(options, async () => {
        const key = blockKey(cid)
        await state.locked(() => state.locate(key) && state.append({ data: [], blocks: [[key, undefined]] }), options)
        return committer.settle(state.last)
      }),
    async *cids(options) {
      const pages = blockPages(store)
      for (;;) {
        const page = committer.read(options, () => pages.next())
        if (page.done) return
        for (const [key] of page.value) {
          options?.signal?.throwIfAborted()
          yield cidOfKey(key)
        }
      }
    },
  }
}
