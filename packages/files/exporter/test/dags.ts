import { readFileSync } from 'node:fs'
import { memoryBlockstore } from '@hashloom/blockstore'
import { importCar } from '@hashloom/car'
import { buildDirectory } from '@hashloom/directory'
import { encodeName } from '@hashloom/filenames'
import { sha256 } from '@hashloom/hashes'
import { blockCid, DAG_PB, encodeFile, encodeNode, encodeSymlink, RAW } from '@hashloom/unixfs'
import { expect } from 'vitest'

const profile = {
  cidVersion: 1,
  hasher: sha256,
  shardFanout: 8,
  shardThreshold: 262_144,
  shardEstimate: 'links',
  maxDirectoryLinks: 20,
} as const

export const coded = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) })

/** A store that records its reads, and makers of any DAG, well formed or not. */
export function dags() {
  const store = memoryBlockstore()
  const reads = []
  const blocks = {
    get(cid, options) {
      reads.push(cid)
      return store.get(cid, options)
    },
  }
  async function put(bytes, codec = DAG_PB, size = 0) {
    const cid = await blockCid(bytes, codec, profile)
    await store.put(cid, bytes)
    return { cid, tsize: bytes.length, size }
  }
  const bytesOf = (content) => (typeof content === 'string' ? encodeName(content) : content)
  const raw = (content) => put(bytesOf(content), RAW, bytesOf(content).length)
  const file = (children, { data = new Uint8Array(), ...metadata } = {}) =>
    put(
      encodeFile({ children, data, ...metadata }),
      DAG_PB,
      children.reduce((sum, child) => sum + child.size, data.length),
    )
  return {
    store,
    blocks,
    reads,
    put,
    raw,
    file,
    symlink: (target, metadata?) => put(encodeSymlink(target, metadata)),
    /** A balanced file of raw leaves. */
    async chunked(bytes, chunk, width) {
      let level = []
      for (let at = 0; at < bytes.length; at += chunk) level.push(await raw(bytes.subarray(at, at + chunk)))
      while (level.length > 1) {
        const parents = []
        for (let at = 0; at < level.length; at += width) parents.push(await file(level.slice(at, at + width)))
        level = parents
      }
      return level[0]
    },
    /** Sharded if it has over 20 entries. */
    directory: (entries, metadata?) =>
      buildDirectory(
        store,
        entries.map(([name, link]) => ({ name, ...link })),
        profile,
        metadata,
      ),
    /** With any names, in the order given. */
    unchecked: (entries) =>
      put(
        encodeNode(
          { type: 'directory' },
          entries.map(([name, { cid, tsize }]) => ({ name: bytesOf(name), hash: cid.bytes, tsize })),
        ),
      ),
    car: (path) => importCar(store, readFileSync(path)),
  }
}
