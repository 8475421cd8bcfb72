import { copyRepository } from '@hashloom/backup'
import { createNode } from '@hashloom/node'
import { overlay } from '@hashloom/repository'
import { openDiskRepository } from '@hashloom/store-disk'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

async function disk() {
  const repository = await openDiskRepository(temporaryDirectory(), { durability: 'process' })
  onTestFinished(repository.close)
  return repository
}

async function nodeOn(repository) {
  const node = await createNode({ repository })
  onTestFinished(node.close)
  return node
}

/** The source, with `act` run before it lists its blocks, so after the moment of the copy. */
function meanwhile(source, act) {
  async function* cids() {
    await act()
    yield* source.blocks.cids()
  }
  return overlay(source, { blocks: overlay(source.blocks, { cids }) })
}

const text = async (source) => String(Buffer.concat(await collect(source)))

test('the copy is of one moment, although writers and a collection go on', async () => {
  const [source, target] = [await disk(), await disk()]
  const node = await nodeOn(source)
  const { cid } = await node.add('pinned')
  await node.files.write('/file', 'before', { create: true })
  const db = await node.keyvalue('notes')
  await db.put('key', 'before')
  const busy = meanwhile(source, async () => {
    await node.pins.rm(cid)
    await node.files.write('/file', 'after!')
    await db.put('key', 'after')
    await node.gc()
  })
  await copyRepository(busy, target)

  const copy = await nodeOn(target)
  expect([await text(copy.cat(cid)), await text(copy.files.read('/file'))]).toEqual(['pinned', 'before'])
  expect([await (await copy.keyvalue('notes')).get('key'), copy.identity.id]).toEqual(['before', node.identity.id])
  expect(await copy.verify()).toMatchObject({ damage: [], indexes: [] })
  expect((await node.gc()).removed).toBeGreaterThan(0)
})

test('the next copy takes what is new, and drops what has gone', async () => {
  const [source, target] = [await disk(), await disk()]
  const node = await nodeOn(source)
  const { cid } = await node.add('goes')
  await node.add(seededBytes(1_000_000))
  await copyRepository(source, target)
  expect(await copyRepository(source, target)).toEqual({ blocks: 0, bytes: 0, rows: 0, removed: 0, damaged: [] })
  await node.pins.rm(cid)
  await node.gc()
  await node.add(seededBytes(1000), { rawLeaves: true })
  expect(await copyRepository(source, target)).toMatchObject({ blocks: 1, bytes: 1000, removed: 1 })
  const pins = async (each) => (await collect(each.pins.ls())).map((pin) => String(pin.cid))
  expect(await pins(await nodeOn(target))).toEqual(await pins(node))
})

test('a copy that is cut off leaves the one before, or cannot be opened', async () => {
  const [source, target] = [await disk(), await disk()]
  const node = await nodeOn(source)
  const failing = meanwhile(source, () => Promise.reject(new Error('cut off')))
  await node.files.write('/file', 'first', { create: true })
  await expect(copyRepository(failing, target)).rejects.toThrow('cut off')
  await expect(nodeOn(target)).rejects.toThrow(/not finished/)
  await copyRepository(source, target)
  await node.files.write('/file', 'other')
  await expect(copyRepository(failing, target)).rejects.toThrow('cut off')
  expect(await text((await nodeOn(target)).files.read('/file'))).toBe('first')
})

test('nothing is overwritten but an untouched copy of the same source', async () => {
  const [source, target, other] = [await disk(), await disk(), await disk()]
  await (await nodeOn(source)).add('mine')
  await copyRepository(source, target)
  await expect(copyRepository(other, target)).rejects.toThrow(/copy of another repository/)
  await expect(copyRepository(target, source)).rejects.toThrow(/data of its own/)
  const restored = await nodeOn(target)
  const { cid } = await restored.add('written to the copy')
  await expect(copyRepository(source, target)).rejects.toThrow(/written to since/)
  expect(await text(restored.cat(cid))).toBe('written to the copy')
})
