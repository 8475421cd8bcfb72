// The requests of IPFS Cluster's connector (ipfsconn/ipfshttp), and what it reads from the answers.
import { statfsSync } from 'node:fs'
import { LIMITS } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { form, part, serve } from './server.ts'

const PUT = 'block/put?allow-big-block=true&cid-codec=raw&mhlen=32&mhtype=sha2-256&pin=false'

test('blocks are streamed in, and only one that is too large is refused', async () => {
  const { post, node } = await serve()
  const { values } = await post(PUT, form(part('a', 'one'), part('b', 'x'.repeat(LIMITS.blockSize))))
  expect(values.map(({ Size }) => Size)).toEqual([3, LIMITS.blockSize])
  expect((await post(`block/get?arg=${values[0].Key}`)).text).toBe('one')
  const large = await post(PUT, form(part('c', 'x'.repeat(LIMITS.blockSize + 1))))
  expect([large.status, large.values[0].Message]).toEqual([413, expect.stringMatching(/even with .* 2097152 bytes/)])
  expect((await node.usage()).blocks).toBe(2)
})

test.each([
  ['recursive=true', 'recursive'],
  ['max-depth=1&recursive=true', 'recursive'],
  ['recursive=false', 'direct'],
])('a pin with %s is looked for, added, listed and removed twice', async (query, Type) => {
  const { post, node } = await serve()
  const Cid = String(await node.dag.put({ link: await node.dag.put('below') }))
  const look = () => post(`pin/ls?stream=true&arg=${Cid}&type=${Type}`)
  expect(await look()).toMatchObject({ status: 500, values: [{ Message: expect.stringMatching(/not pinned$/) }] })
  expect((await post(`pin/add?arg=${Cid}&${query}&progress=true`)).values.at(-1)).toEqual({ Pins: [Cid] })
  expect((await look()).values).toEqual([{ Cid, Type }])
  expect((await post(`pin/ls?stream=true&type=${Type}`)).values).toEqual([{ Cid, Type }])
  expect((await post(`pin/rm?arg=${Cid}`)).status).toBe(200)
  expect((await post(`pin/rm?arg=${Cid}`)).values[0].Message).toBe('not pinned or pinned indirectly')
})

test('a pin is updated, a path resolved and the rest collected', async () => {
  const { post, node } = await serve()
  const [from, garbage] = [await node.dag.put('old'), await node.dag.put('garbage')]
  const to = await node.dag.put({ from })
  await node.pins.add(from)
  expect((await post(`pin/update?arg=${from}&arg=${to}&unpin=false`)).values).toEqual([{ Pins: [`${from}`, `${to}`] }])
  expect((await post(`resolve?arg=%2Fipfs%2F${to}%2Ffrom`)).values).toEqual([{ Path: `/ipfs/${from}` }])
  const { values } = await post('repo/gc?stream-errors=true')
  expect(values).toEqual([{ Key: { '/': expect.stringContaining(String(garbage).slice(8)) } }])
})

test("StorageMax less RepoSize is the disk's free space, unless a size is set", async () => {
  const cli = temporaryCli()
  const stat = async () => JSON.parse(await cli.text('repo', 'stat', '--size-only', '--enc=json'))
  const { StorageMax, RepoSize } = await stat()
  const { bavail, bsize } = statfsSync(cli.directory)
  expect((StorageMax - RepoSize) / (bavail * bsize)).toBeCloseTo(1, 1)
  await cli.text('config', 'Datastore.StorageMax', '2TB')
  expect((await stat()).StorageMax).toBe(2e12)
  await cli.text('config', 'Datastore.StorageMax', 'lots')
  expect((await cli.run(['repo', 'stat'])).stderr).toContain('Datastore.StorageMax must be a size')
})
