import { verifyBlocks } from '@hashloom/pins'
import { keep } from '@hashloom/repository'
import { expect, test } from 'vitest'
import { fixture } from './fixture.ts'

/** A pinned tree, a database's entry and some garbage, stored here and by a peer. */
async function damaged() {
  const [local, peer] = [fixture(), fixture()]
  const fill = async ({ put, leaf }) => {
    const below = await leaf('below')
    const inner = await put([below])
    return { below, inner, root: await put([inner]), entry: await put('entry'), garbage: await leaf('garbage') }
  }
  const [cids] = [await fill(local), await fill(peer)]
  await local.pins.add(cids.root)
  const lazy = await peer.leaf('never fetched')
  await local.repository.commit({ changes: [keep('db', '1', { direct: [cids.entry], recursive: [cids.inner, lazy] })] })
  for (const cid of [cids.inner, cids.garbage]) await local.blocks.put(cid, Uint8Array.of(0xff))
  for (const cid of [cids.below, cids.entry]) await local.blocks.delete(cid)
  const summary = ({ damage }) =>
    Object.fromEntries(
      damage.map(({ cid, problem, outcome, keepers }) => [
        Object.keys(cids).find((name) => cids[name].equals(cid)),
        [problem, outcome, ...keepers.map(({ owner }) => owner)].join(' '),
      ]),
    )
  return { ...local, peer, cids, summary }
}

test('damage is named with what it belongs to, and what was never fetched is not damage', async () => {
  const { repository, summary } = await damaged()
  const expected = { inner: 'corrupt left db pins', entry: 'missing left db', garbage: 'corrupt left' }
  expect(summary(await verifyBlocks(repository))).toEqual(expected)
})

test('a repair goes on to the damage that a mended block reveals', async () => {
  const { repository, peer, summary } = await damaged()
  expect(summary(await verifyBlocks(repository, { source: peer.blocks }))).toEqual({
    inner: 'corrupt fetched db pins',
    below: 'missing fetched pins',
    entry: 'missing fetched db',
    garbage: 'corrupt fetched',
  })
  expect(await verifyBlocks(repository)).toEqual({ checked: 5, unchecked: 0, damage: [] })
})

test('a source that lies or stalls repairs nothing, and only drop deletes', async () => {
  const { repository, blocks, cids, summary } = await damaged()
  const get = (cid, { signal }) =>
    cid.equals(cids.inner)
      ? Promise.resolve(Uint8Array.of(1))
      : new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))
  const { damage } = await verifyBlocks(repository, { source: { get }, timeout: 5 })
  expect(damage.map(({ reason }) => reason).sort()).toEqual([
    `block ${cids.inner} does not match its hash`,
    ...Array(2).fill('no peer sent it within 5 ms'),
  ])
  expect(await blocks.get(cids.inner)).toEqual(Uint8Array.of(0xff))
  expect(summary(await verifyBlocks(repository, { drop: true })).garbage).toBe('corrupt dropped')
  expect(await blocks.has(cids.garbage)).toBe(false)
})
