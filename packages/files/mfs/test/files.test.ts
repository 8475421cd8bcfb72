import { memoryBlockstore, memoryRepository } from '@hashloom/blockstore'
import { createProfile } from '@hashloom/importer'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { createMfs, editTree } from '../src/index.ts'
import { CREATE, counted, fileCid, gate, names, patched, treeCid } from './support.ts'

const code = (code: string) => expect.objectContaining({ code })

function* pieces(bytes: Uint8Array, size: number) {
  const reused = new Uint8Array(size)
  for (let at = 0; at < bytes.length; at += size) {
    reused.set(bytes.subarray(at, at + size))
    yield reused.subarray(0, bytes.length - at)
  }
}

test('a long stream can replace a file, overwrite a part, append and be cut short', async () => {
  const { files, profile } = counted()
  const long = seededBytes(2_500_000)
  let content: Uint8Array = long
  async function check() {
    expect((await files.stat('/f')).cid).toEqual(await fileCid(content, profile))
    expect(Buffer.compare(await collectBytes(files.read('/f')), content)).toBe(0)
  }
  await files.write('/f', pieces(long, 70_000), CREATE)
  await check()
  await files.write('/f', pieces(long, 70_000), { offset: 300_001 })
  content = patched(content, 300_001, long)
  await check()
  await files.write('/f', pieces(long, 70_000), { append: true, length: 2_400_000 })
  content = patched(content, content.length, long.subarray(0, 2_400_000))
  await check()
  await files.chmod('/f', 0o600)
  await files.write('/f', pieces(long, 70_000), { truncate: true })
  expect(await files.stat('/f')).toMatchObject({ mode: 0o600, size: long.length })
})

test('a write whose source fails or is aborted changes nothing, not even its parents', async () => {
  const { files } = counted()
  await files.write('/f', 'old', CREATE)
  const root = await files.root()
  for (const size of [10, 3_000_000]) {
    function* failing() {
      yield new Uint8Array(size)
      throw new Error('the sender went away')
    }
    await expect(files.write('/f', failing(), { truncate: true })).rejects.toThrow('went away')
    await expect(files.write('/new/f', failing(), CREATE)).rejects.toThrow('went away')
    const stop = new AbortController()
    async function* stalling() {
      yield new Uint8Array(size)
      stop.abort(new Error('stopped'))
      await new Promise(() => {})
    }
    await expect(files.write('/f', stalling(), { signal: stop.signal })).rejects.toThrow('stopped')
  }
  expect(await files.root()).toEqual(root)
})

test('a slow sender holds up no other call', async () => {
  const { files } = counted()
  const [opened, open] = gate()
  async function* slow() {
    yield new Uint8Array(3_000_000)
    await opened
    yield 'end'
  }
  const writing = files.write('/slow', slow(), CREATE)
  await files.write('/quick', 'q', CREATE)
  open()
  await writing
  expect(await names(files)).toEqual(['quick', 'slow'])
})

test('bad input is refused with a code, and the root stays', async () => {
  const { files, blocks } = counted()
  await files.write('/d/f', 'text', CREATE)
  const root = await files.root()
  const missing = await fileCid('not stored', undefined)
  const file = await fileCid('stored', undefined, blocks)
  const calls: [string, () => Promise<unknown>][] = [
    ['ERR_INVALID', () => files.mkdir('relative')],
    ['ERR_INVALID', () => files.mkdir('/x/a\0b', { parents: true })],
    ['ERR_INVALID', () => files.stat('/\ud800')],
    ['ERR_LIMIT', () => files.write(`/x/${'n'.repeat(4097)}`, '', CREATE)],
    ['ERR_LIMIT', () => files.mkdir('/a'.repeat(1025), { parents: true })],
    ['ERR_INVALID', () => files.write('/d/f', 'x', { offset: 1.5 })],
    ['ERR_INVALID', () => files.write('/d/f', 'x', { offset: 0, append: true })],
    ['ERR_INVALID', () => files.write('/d/f', 42 as never)],
    ['ERR_INVALID', () => files.write('/d/f', 'x', { hash: 'md5' })],
    ['ERR_LIMIT', () => files.write('/d/f', 'xx', { offset: Number.MAX_SAFE_INTEGER })],
    ['ERR_NOT_FILE', () => files.truncate('/d')],
    ['ERR_NOT_FOUND', () => files.truncate('/nothing')],
    ['ERR_NOT_DIRECTORY', () => files.stat('/d/f/g')],
    ['ERR_NOT_FOUND', () => files.cp(missing, '/x/y', { parents: true })],
    ['ERR_INVALID', () => files.cp('/ipfs/nonsense', '/x')],
    ['ERR_INVALID', () => files.chmod('/d/f', '644' as never)],
    ['ERR_INVALID', () => files.touch('/d/f', { mtime: new Date(Number.NaN) })],
    ['ERR_NOT_DIRECTORY', () => files.restore(file)],
    ['ERR_NOT_FOUND', () => files.restore('no such snapshot')],
  ]
  for (const [expected, call] of calls) await expect(call(), String(call)).rejects.toEqual(code(expected))
  expect(await files.root()).toEqual(root)
})

test('the deepest path and the longest name work', async () => {
  const { files } = counted()
  const path = `${'/a'.repeat(1023)}/${'n'.repeat(4096)}`
  await files.write(path, 'deep', CREATE)
  expect(await collectText(files.read(path))).toBe('deep')
})

test('a file of a petabyte of zeros takes a few blocks', async () => {
  const { files, during } = counted()
  const { written } = await during(() => files.write('/f', 'end', { create: true, offset: 2 ** 50 }))
  expect(written).toBeLessThan(20)
  expect(await collectText(files.read('/f', { offset: 2 ** 50 - 1 }))).toBe('\0end')
})

test('an edit that makes a directory impossible to write fails alone', async () => {
  const { files } = counted({ shardThreshold: 0, maxDirectoryLinks: 2 })
  const results = await Promise.allSettled(['/d/a', '/d/b', '/d/c', '/e'].map((path) => files.write(path, 'x', CREATE)))
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'fulfilled'])
  expect(await names(files, '/d')).toEqual(['a', 'b'])
})

test('after a commit that fails, the next one starts from the stored root', async () => {
  const inner = memoryRepository()
  let full = false
  const files = createMfs({
    ...inner,
    commit: (commit) => (full ? Promise.reject(new Error('disk full')) : inner.commit(commit)),
  })
  await files.write('/d/a', 'a', CREATE)
  full = true
  await expect(files.write('/d/lost', 'x', CREATE)).rejects.toThrow('disk full')
  full = false
  await files.write('/d/b', 'b', CREATE)
  expect(await names(files, '/d')).toEqual(['a', 'b'])
})

test('cp fetches only the root of what is elsewhere, and the rest when it is read', async () => {
  const remote = memoryBlockstore()
  const repository = memoryRepository()
  const tree = await treeCid(
    [
      { path: 'a', content: 'one' },
      { path: 'sub/b', content: 'two' },
    ],
    undefined,
    remote,
  )
  let fetched = 0
  async function get(cid) {
    if (!(await repository.blocks.has(cid))) {
      fetched++
      await repository.blocks.put(cid, await remote.get(cid))
    }
    return repository.blocks.get(cid)
  }
  const files = createMfs(repository, { blocks: { get } })
  await files.cp(`/ipfs/${tree}`, '/copy')
  expect(fetched).toBe(1)
  expect(await collectText(files.read('/copy/sub/b'))).toBe('two')
  expect(fetched).toBe(3)
})

test("a directory's CID settings hold for what is written below it, and move with it", async () => {
  const { files, repository } = counted()
  const blake = createProfile({ hash: 'blake3' })
  await files.mkdir('/d')
  await files.chcid('/d', { hash: 'blake3' })
  await files.mv('/d', '/e')
  await createMfs(repository).write('/e/sub/f', 'text', CREATE)
  expect((await files.stat('/e')).cid).toEqual(await treeCid([{ path: 'sub/f', content: 'text' }], blake))
  await files.rm('/e', { recursive: true })
  await files.write('/e/f', 'text', CREATE)
  expect((await files.stat('/e')).cid.version).toBe(0)
  await files.write('/v1/a/f', 'text', { ...CREATE, cidVersion: 1 })
  await files.write('/v1/g', 'text', CREATE)
  const entries = [
    { path: 'a/f', content: 'text' },
    { path: 'g', content: 'text' },
  ]
  expect((await files.stat('/v1')).cid).toEqual(await treeCid(entries, createProfile({ cidVersion: 1 })))
})

test('a handle reads, writes, seeks and truncates, in the order of its calls', async () => {
  const { files } = counted()
  const text = async (bytes: Promise<Uint8Array>) => Buffer.from(await bytes).toString()
  const handle = await files.open('/d/f', CREATE)
  expect(await Promise.all([handle.write('hello '), handle.write('world')])).toEqual([6, 5])
  expect(await collectText(files.read('/d/f'))).toBe('hello world')
  expect(await handle.seek(-5, { from: 'end' })).toBe(6)
  expect(await text(handle.read(3))).toBe('wor')
  await handle.truncate(5)
  expect(await text(handle.read())).toBe('')
  await handle.write('!')
  await handle.seek(0)
  expect(await text(handle.read())).toBe('hello\0\0\0\0!')
  await expect(handle.seek(-11, { from: 'current' })).rejects.toEqual(code('ERR_INVALID'))
  await handle.close()
  await expect(handle.read(1)).rejects.toEqual(code('ERR_CLOSED'))

  await expect((await files.open('/d/f', { readOnly: true })).write('x')).rejects.toEqual(code('ERR_DENIED'))
  await expect(files.open('/d')).rejects.toEqual(code('ERR_NOT_FILE'))
  const logs = [await files.open('/d/f', { truncate: true, append: true }), await files.open('/d/f', { append: true })]
  await Promise.all(logs.map((log) => log.write('line\n')))
  expect(await collectText(files.read('/d/f'))).toBe('line\nline\n')
})

test('a tree over a plain block store edits any root, and writes directories when it is saved', async () => {
  const blocks = memoryBlockstore()
  const root = await treeCid(
    [
      { path: 'a/b', content: 'b' },
      { path: 'c', content: 'c' },
    ],
    undefined,
    blocks,
  )
  const tree = editTree(blocks, { root })
  await tree.link('/a', await tree.stat('/c'), { replace: true })
  await tree.mv('/c', '/d')
  expect(await tree.save()).toEqual(
    await treeCid(
      [
        { path: 'a', content: 'c' },
        { path: 'd', content: 'c' },
      ],
      undefined,
    ),
  )
})

test('close finishes what was queued and refuses the rest', async () => {
  const { files, repository } = counted()
  const queued = files.write('/f', 'x', CREATE)
  await files.close()
  await queued
  await expect(files.mkdir('/d')).rejects.toEqual(code('ERR_CLOSED'))
  await expect(collect(files.ls('/'))).rejects.toEqual(code('ERR_CLOSED'))
  expect(await names(createMfs(repository))).toEqual(['f'])
})
