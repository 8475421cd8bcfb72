import { text } from 'node:stream/consumers'
import { createNode } from '@hashloom/node'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createVfs } from '../src/index.ts'

async function start(options?) {
  const node = await createNode()
  const vfs = createVfs(node, options)
  onTestFinished(() => vfs.close().finally(() => node.close()))
  const read = async (path) => text(vfs.read(path, (await vfs.stat(path))!))
  const save = async (path, content) =>
    vfs.write(path, () => content, { replaces: vfs.known(path, await vfs.stat(path)) })
  async function names(path) {
    const found: string[] = []
    for await (const { name } of vfs.list(path)) found.push(name)
    return found
  }
  return { node, vfs, read, save, names }
}

describe.each([
  ['a drive', {}],
  ['a private drive', { access: 'members' }],
])('%s', (_, options) => {
  const contents = async (drive) =>
    Promise.all((await drive.conflicts()).flatMap(({ versions }) => versions.map((each) => text(drive.read(each)))))

  test.each(['in place', 'by a rename'])('a save %s keeps what came since the file was read', async (way) => {
    const { node, vfs, save, read } = await start()
    const drive = await node.drive('work', options)
    const path = '/drives/work/a.txt'
    async function edit(content) {
      if (way === 'in place') return save(path, content)
      await save(`${path}.tmp`, content)
      await vfs.move(`${path}.tmp`, path)
    }
    await drive.write('/a.txt', 'one')
    vfs.markRead(path, (await vfs.stat(path))!)
    await edit('two')
    await edit('three')
    expect(await drive.conflicts()).toEqual([])

    await drive.write('/a.txt', 'theirs')
    await edit('mine')
    expect(await read(path)).toBe('mine')
    expect(await contents(drive)).toEqual(['mine', 'theirs'])
    await edit('mine again')
    expect(await contents(drive)).toEqual(['mine again', 'theirs'])
    expect(await vfs.stat(`${path}.tmp`)).toBeUndefined()
  })

  test('a rename carries mode and time, also onto the content that was last read', async () => {
    const { node, vfs, save } = await start()
    const drive = await node.drive('work', options)
    await save('/drives/work/a', 'same')
    await drive.write('/a', 'theirs')
    await vfs.write('/drives/work/b', () => 'same', { replaces: undefined, mode: 0o700, mtime: 5000 })
    await vfs.move('/drives/work/b', '/drives/work/a')
    expect(await drive.stat('/a')).toMatchObject({ mode: 0o700, mtime: 5_000_000 })
    expect(await contents(drive)).toEqual(['same', 'theirs'])
  })

  test('two who make the same name both keep their file', async () => {
    const { node, vfs } = await start()
    const drive = await node.drive('work', options)
    await drive.write('/a.txt', 'theirs')
    await vfs.write('/drives/work/a.txt', () => 'mine', { replaces: undefined })
    expect(await contents(drive)).toEqual(['mine', 'theirs'])
  })
})

test('a slow write to a drive holds up no other', async () => {
  const { node, vfs, save, read } = await start()
  await node.drive('work')
  let [begin, finish] = [() => {}, () => {}]
  const begun = new Promise<void>((resolve) => (begin = resolve))
  const finished = new Promise<void>((resolve) => (finish = resolve))
  async function* slowly() {
    begin()
    await finished
    yield new TextEncoder().encode('slow')
  }
  const slow = vfs.write('/drives/work/slow', slowly, { replaces: undefined })
  await begun
  await save('/drives/work/quick', 'quick')
  await vfs.mkdir('/drives/work/folder')
  finish()
  await slow
  expect(await read('/drives/work/slow')).toBe('slow')
})

test('in MFS, what another writer put there meanwhile moves aside', async () => {
  const { node, vfs, save, read, names } = await start()
  const replaces = await save('/mfs/a.txt', 'one')
  await node.files.write('/a.txt', 'theirs', { truncate: true })
  const theirs = `a.txt.conflict-${String((await node.files.stat('/a.txt')).cid).slice(-8)}`
  await vfs.write('/mfs/a.txt', () => 'mine', { replaces })
  expect(await names('/mfs')).toEqual(['a.txt', theirs])
  expect([await read('/mfs/a.txt'), await read(`/mfs/${theirs}`)]).toEqual(['mine', 'theirs'])
})

test('MFS stores a mode and a time only when asked to', async () => {
  for (const metadata of [false, true]) {
    const { node, vfs, save } = await start({ metadata })
    await save('/mfs/a', 'a')
    await vfs.setAttributes('/mfs/a', { mode: 0o700, mtime: 5000 })
    const { mode, mtime } = await node.files.stat('/a')
    expect([mode, mtime?.secs]).toEqual(metadata ? [0o700, 5] : [undefined, undefined])
    expect((await vfs.stat('/mfs/a'))!.mtime).toBe(5000)
  }
})

test('a directory of MFS may be called ipfs', async () => {
  const { vfs, save, read } = await start()
  await vfs.mkdir('/mfs/ipfs')
  await save('/mfs/ipfs/a', 'inside')
  await vfs.symlink('/mfs/ipfs/b', 'a')
  await vfs.move('/mfs/ipfs/a', '/mfs/ipfs/c')
  expect(await read('/mfs/ipfs/c')).toBe('inside')
  expect((await vfs.stat('/mfs/ipfs/b'))!.leaf!.target).toBe('a')
})

test('only what is in MFS or a drive can change, and no path leads out of one', async () => {
  const { node, vfs, save, read } = await start()
  await node.drive('work')
  const { cid } = await node.add('published')
  expect(await read(`/ipfs/${cid}`)).toBe('published')
  expect(await vfs.stat('/ipfs/.git')).toBeUndefined()
  for (const path of ['/a', '/mfs', '/drives/work', '/drives/new', '/drives/new/a', `/ipfs/${cid}`]) {
    await expect(save(path, 'x')).rejects.toMatchObject({ code: 'ERR_READ_ONLY' })
  }
  await expect(vfs.stat('/drives/work/../../mfs')).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await save('/mfs/d/a', 'x')
  await expect(vfs.remove('/mfs/d')).rejects.toMatchObject({ code: 'ERR_NOT_EMPTY' })
  await expect(vfs.move('/mfs/d/a', '/mfs/d', { recursive: true })).rejects.toMatchObject({ code: 'ERR_NOT_EMPTY' })
  await expect(vfs.move('/mfs/d', '/drives/work/d')).rejects.toMatchObject({ code: 'ERR_OTHER_VOLUME' })
})

test('a drive keeps its name when a namesake comes, and leaves when it is dropped', async () => {
  const { node, vfs, names } = await start()
  const first = await node.drive('work')
  expect(await vfs.stat('/drives/work')).toMatchObject({ type: 'directory' })
  const second = await node.drive('work', { meta: { other: true } })
  const tail = second.address.split('/').at(-1)
  expect(await names('/drives')).toEqual(['work', tail])
  await first.drop()
  expect(await vfs.stat('/drives/work')).toBeUndefined()
})
