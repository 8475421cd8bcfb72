// A block store over the upload and download routes of an S5 node, which keeps its blobs on Sia or elsewhere.
import { verifyingBlockstore } from '@hashloom/blockstore'
import { HashloomError } from '@hashloom/interface'
import { blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import { base32 } from 'multiformats/bases/base32'

const PREFIX = 's5/'

/** S5 names a blob by its own hash and cannot list blobs, so `datastore` records the name of each block there. */
export function s5Blockstore({ url, token, datastore }) {
  const keyOf = (cid) => PREFIX + base32.baseEncode(cid.multihash.bytes)

  async function call(path, init) {
    const response = await fetch(url + path, { ...init, headers: { authorization: `Bearer ${token}` } })
    if (response.ok) return response
    await response.body?.cancel()
    const code = response.status === 401 ? 'ERR_DENIED' : 'ERR_REMOTE'
    throw new HashloomError(code, `the S5 node answered ${response.status} to ${path}`)
  }

  async function putMany(blocks, { signal } = {}) {
    const changes = []
    for (const { cid, bytes } of storable(blocks)) {
      // As the whole body: S5 reads a form's part as text if its type says so, which would alter the bytes.
      const reply = await (await call('/s5/upload', { method: 'POST', body: bytes, signal })).json()
      changes.push({ key: keyOf(cid), value: new TextEncoder().encode(reply.cid) })
    }
    // Last, so that no name is recorded for a block that did not arrive.
    await datastore.commit({ changes }, { signal })
  }

  const store = {
    putMany,
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    async get(cid, { signal } = {}) {
      const name = await datastore.get(keyOf(cid), { signal })
      if (inlineBytes(cid) !== undefined) return inlineBytes(cid)
      if (name === undefined) throw blockNotFound(cid)
      // The node redirects to wherever the blob lies. `fetch` does not send the token on to another host.
      const response = await call(`/s5/blob/${encodeURIComponent(new TextDecoder().decode(name))}`, { signal })
      return new Uint8Array(await response.arrayBuffer())
    },
    has: async (cid, options) => ((await datastore.get(keyOf(cid), options)) ?? inlineBytes(cid)) !== undefined,
    // S5's route for deleting is off by default, so this forgets the block and leaves the blob.
    async delete(cid, options) {
      await datastore.commit({ changes: [{ key: keyOf(cid), value: undefined }] }, options)
    },
    async *cids(options) {
      for await (const { key } of datastore.range({ prefix: PREFIX }, options)) {
        yield listedCid(base32.baseDecode(key.slice(PREFIX.length)))
      }
    },
  }
  return verifyingBlockstore(store, { writes: false })
}
