import { setImmediate } from 'node:timers/promises'
import { sha256 } from '@hashloom/hashes'
import { createProfile, importEntries } from '@hashloom/importer'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'

const entries = Array.from({ length: 3000 }, (_, n) => ({
  path: `d${n % 7}/f${n}`,
  content: seededBytes(n % 300 === 0 ? 20 : 1 + ((n * 2654435761) % 15_000), n),
}))
const late = {
  name: sha256.name,
  code: sha256.code,
  digest: (bytes) => setImmediate().then(() => sha256.digest(bytes)),
}

/** The writer looks at its blocks late. One that does not borrow gets memory of its own for each, and is the model. */
async function imported(profile, borrows) {
  const blocks = new Map()
  const buffers = new Set()
  async function putMany(batch) {
    await setImmediate()
    for (const { cid, bytes } of batch) {
      blocks.set(String(cid), String((await sha256.digest(bytes)).digest))
      buffers.add(bytes.buffer)
    }
  }
  const results = await collect(importEntries({ borrows, putMany }, entries, { profile }))
  return { blocks, digests: results.map(({ cid }) => String(cid.multihash.digest)), buffers: buffers.size }
}

test.each([
  ['by default', {}],
  ['with inlined blocks', { cidVersion: 1, inline: true }],
  ['with a hasher that answers late', { hash: late }],
])('small blocks that share reused memory stay whole %s', async (_, options) => {
  const profile = createProfile(options)
  const [borrowed, model] = [await imported(profile, true), await imported(profile, false)]
  expect(borrowed.digests).toEqual(model.digests)
  expect(borrowed.blocks).toEqual(model.blocks)
  expect(borrowed.buffers).toBeLessThan(model.buffers / 10)
})
