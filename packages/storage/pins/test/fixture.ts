import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
import { createDag } from '@hashloom/dag'
import { createPins } from '@hashloom/pins'
import { createRepository } from '@hashloom/repository'
import { seededBytes } from '#testing/random.ts'

/** A repository in memory that counts reads, and lets a test act in the middle of one. */
export function fixture(options = {}) {
  const blocks = memoryBlockstore()
  const spy = { reads: 0, onRead: async (_cid) => {} }
  const get = async (cid, abort) => {
    spy.reads++
    await spy.onRead(cid)
    return blocks.get(cid, abort)
  }
  const repository = createRepository({ blocks: { ...blocks, get }, datastore: memoryDatastore() })
  const { put } = createDag(blocks, options)
  const leaf = (label) => put(seededBytes(8, label), { codec: 'raw' })
  return { blocks, repository, spy, put, leaf, pins: createPins(repository, options) }
}

export const hashes = (cids) => cids.map(({ multihash }) => Buffer.from(multihash.bytes).toString('hex')).sort()
