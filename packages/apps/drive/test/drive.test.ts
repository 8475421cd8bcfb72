import { walk } from '@hashloom/dag'
import { passwordCipher } from '@hashloom/identity'
import { importFile } from '@hashloom/importer'
import { collectGarbage } from '@hashloom/pins'
import { expect, test } from 'vitest'
import { craft, send } from '#testing/databases.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { conflicts, heal, importedRoot, listing, replicas } from './drives.ts'

test('write, read, ls, stat, mv and rm', async () => {
  const [{ drive }] = await replicas(1)
  expect(String(await drive.root())).toBe('QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn')
  await drive.write('/a/b/hello.txt', 'hello world\n')
  await drive.mkdir('/empty/inner')
  await drive.symlink('/link', 'a/b')
  expect(await collectText(drive.read('a//b/./hello.txt', { offset: 6, length: 5 }))).toBe('world')
  const file = await drive.stat('/a/b/hello.txt')
  expect([String(file.cid), file.size, file.type]).toEqual([
    'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o',
    12,
    'file',
  ])
  expect((await collect(drive.ls())).map(({ name, type }) => `${name} ${type}`)).toEqual([
    'a directory',
    'empty directory',
    'link symlink',
  ])
  expect(String((await drive.stat('/a/b')).cid)).toBe(await importedRoot({ '/hello.txt': 'hello world\n' }))

  await drive.mv('/a/b', '/empty')
  await drive.mv('/empty/b/hello.txt', '/new/hi.txt')
  await drive.rm('/empty/inner')
  const tree = {
    '/a': null,
    '/empty': null,
    '/empty/b': null,
    '/link': '-> a/b',
    '/new': null,
    '/new/hi.txt': 'hello world\n',
  }
  expect(await listing(drive)).toEqual(tree)
  expect(String(await drive.root())).toBe(await importedRoot(tree))
})

test('a call that is refused names the path and changes nothing', async () => {
  const [{ drive }] = await replicas(1)
  await drive.write('/d/f', 'x')
  const heads = await drive.heads()
  const refusals: [string, () => Promise<unknown>][] = [
    ['ERR_NOT_FILE', () => drive.write('/d', 'x')],
    ['ERR_NOT_FILE', () => drive.write('/', 'x')],
    ['ERR_NOT_DIRECTORY', () => drive.write('/d/f/g/h', 'x')],
    ['ERR_INVALID', () => drive.write('/d/../../x', 'x')],
    ['ERR_INVALID', () => drive.write('/a\0b', 'x')],
    ['ERR_LIMIT', () => drive.write(`/${'n'.repeat(4097)}`, 'x')],
    ['ERR_LIMIT', () => drive.write('/n'.repeat(1025), 'x')],
    ['ERR_EXISTS', () => drive.mkdir('/d/f')],
    ['ERR_INVALID', () => drive.rm('/d')],
    ['ERR_INVALID', () => drive.rm('/', { recursive: true })],
    ['ERR_NOT_FOUND', () => drive.rm('/nothing')],
    ['ERR_INVALID', () => drive.mv('/d', '/d/inside')],
    ['ERR_NOT_FOUND', () => drive.stat('/nothing')],
    ['ERR_NOT_FILE', () => collect(drive.read('/d'))],
    [
      'ERR_NOT_FOUND',
      () =>
        drive.batch([
          { op: 'write', path: '/ok', content: 'x' },
          { op: 'rm', path: '/nothing' },
        ]),
    ],
    ['ERR_INVALID', () => drive.at(heads).write('/x', 'x')],
  ]
  for (const [code, call] of refusals) await expect(call(), String(call)).rejects.toMatchObject({ code })
  expect(await drive.heads()).toEqual(heads)
  await drive.write('/n'.repeat(1024), 'deepest')
  await drive.root()
  await drive.close()
  await expect(drive.write('/x', 'x')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})

test('a batch is one entry whose steps see each other, and writes land in call order', async () => {
  const [{ drive }] = await replicas(1)
  const hashes = await drive.batch([
    { op: 'write', path: '/a/x', content: '1' },
    { op: 'mv', from: '/a', to: '/b' },
    { op: 'write', path: '/b/y', content: '2' },
    { op: 'rm', path: '/b/x' },
  ])
  expect([hashes.length, await listing(drive)]).toEqual([1, { '/b': null, '/b/y': '2' }])
  await Promise.all([drive.write('/f', seededBytes(2_000_000)), drive.write('/f', 'last'), drive.mv('/f', '/g')])
  expect(await collectText(drive.read('/g'))).toBe('last')
})

test('of concurrent writes one wins everywhere, and the other stays readable until it is resolved', async () => {
  const [a, b] = await replicas(2)
  await Promise.all([
    a.drive.write('/d/f', 'from a'),
    b.drive.write('/d/f', 'from b'),
    a.drive.write('/same', 'x'),
    b.drive.write('/same', 'x'),
  ])
  await heal(a, b)
  const winner = await collectText(a.drive.read('/d/f'))
  const loser = winner === 'from a' ? 'from b' : 'from a'
  for (const { drive } of [a, b]) expect(await conflicts(drive)).toEqual({ '/d/f': [winner, loser] })
  await a.drive.mv('/d', '/e')
  expect(await conflicts(a.drive)).toEqual({ '/e/f': [winner, loser] })
  await a.drive.resolve('/e/f', (await a.drive.conflicts())[0]!.versions[1])
  await heal(a, b)
  expect([await conflicts(b.drive), await listing(b.drive)]).toEqual([{}, { '/e': null, '/e/f': loser, '/same': 'x' }])
})

test('an edit beats a concurrent delete, of the file or of its directory', async () => {
  const [a, b] = await replicas(2)
  for (const path of ['/f', '/d/edited', '/d/other']) await a.drive.write(path, 'old')
  await heal(a, b)
  await b.drive.batch([
    { op: 'write', path: '/f', content: 'new' },
    { op: 'write', path: '/d/edited', content: 'new' },
  ])
  await a.drive.rm('/f')
  await a.drive.rm('/d', { recursive: true })
  await heal(a, b)
  expect([await listing(a.drive), await conflicts(a.drive)]).toEqual([
    { '/f': 'new', '/d': null, '/d/edited': 'new' },
    {},
  ])
})

test('a file and a directory of one name lose neither', async () => {
  const [a, b] = await replicas(2)
  await a.drive.write('/x', 'file')
  await b.drive.write('/x/inner', 'inner')
  await heal(a, b)
  expect([await listing(a.drive), await conflicts(a.drive)]).toEqual([
    { '/x': null, '/x/inner': 'inner' },
    { '/x': [null, 'file'] },
  ])
  await a.drive.mv('/x', '/y')
  const tree = { '/x': 'file', '/y': null, '/y/inner': 'inner' }
  expect([await listing(a.drive), await conflicts(a.drive), String(await a.drive.root())]).toEqual([
    tree,
    {},
    await importedRoot(tree),
  ])
})

test('history, watch, and a checkout of earlier heads', async () => {
  const [a, b] = await replicas(2)
  const watching = b.drive.watch('/d')
  await a.drive.write('/d/f', 'one')
  const [heads, root] = [await a.drive.heads(), await a.drive.root()]
  await a.drive.write('/elsewhere', 'x')
  await a.drive.write('/d/f', 'two')
  await a.drive.rm('/d/f')
  await heal(a, b)
  const history = await collect(b.drive.history('/d/f'))
  expect(history.map(({ type, author }) => [type, author])).toEqual([
    ['removed', a.id],
    ['file', a.id],
    ['file', a.id],
  ])
  expect(await collectText(b.drive.read(history[1]!))).toBe('two')
  expect([await listing(b.drive.at(heads)), await b.drive.at(heads).root()]).toEqual([
    { '/d': null, '/d/f': 'one' },
    root,
  ])
  const seen = []
  for await (const { path, type } of watching) if (seen.push(`${type} ${path}`) === 4) break
  expect(seen).toEqual(['file /d/f', 'file /d/f', 'directory /d', 'removed /d/f'])
})

test('a grant for a prefix covers that directory alone, and a revocation brings back what it had replaced', async () => {
  const [owner, guest] = await replicas(2, { access: 'capabilities' })
  await owner.drive.write('/docs/f', 'by the owner')
  await owner.drive.access.grant('write', guest.id, { prefix: '/docs/' })
  await heal(owner, guest)
  for (const denied of [() => guest.drive.write('/docs2', 'x'), () => guest.drive.mv('/docs/f', '/f')]) {
    await expect(denied()).rejects.toMatchObject({ code: 'ERR_DENIED' })
  }
  await guest.drive.mkdir('/docs/sub')
  await heal(owner, guest)
  const root = await owner.drive.root()
  await guest.drive.write('/docs/f', 'by the guest')
  await guest.drive.write('/docs/new/g', 'by the guest')
  expect(await guest.drive.root()).not.toEqual(root)
  await owner.drive.access.revoke('write', guest.id)
  await heal(owner, guest)
  for (const { drive } of [owner, guest]) {
    expect([await listing(drive), await drive.root()]).toEqual([
      { '/docs': null, '/docs/f': 'by the owner', '/docs/sub': null },
      root,
    ])
  }
})

test('an entry whose path is absolute, climbs or holds a NUL never counts, and does not stall the log', async () => {
  const [a, b] = await replicas(2)
  await b.drive.write('/sound', 'x')
  await send(b.drive, a.drive)
  const { cid, size, tsize } = await importFile(a.repository.blocks, 'x')
  const put = { cid, size, tsize }
  const bad = ['/etc/passwd', '../up', 'a/../../up', 'a\0b', '', 'a//b', '.', 7].map((path) => ({
    path,
    put,
    replaces: [],
  }))
  const odd = [
    null,
    { path: 'p', put: { ...put, size: -1 }, replaces: [] },
    { path: 'p', put: true, replaces: [] },
    { path: 'p', put },
  ]
  for (const change of [...bad, ...odd]) {
    const entry = await craft(b.identity, a.drive.address, [], {
      op: 'EDIT',
      key: null,
      value: [{ path: 'with-it', put, replaces: [] }, change],
    })
    expect((await a.drive.log.ingest([entry.bytes])).applied).toBe(1)
  }
  await a.drive.write('/later', 'y')
  expect(await listing(a.drive)).toEqual({ '/sound': 'x', '/later': 'y' })
})

test('content is fetched on demand or all at once, and no collection takes it or the tree', async () => {
  const [a, b] = await replicas(2)
  const large = seededBytes(600_000)
  await a.drive.write('/d/large', 'old')
  await a.drive.batch([
    { op: 'write', path: '/d/large', content: large },
    { op: 'write', path: '/small', content: 'small' },
  ])
  await heal(a, b)
  const root = await b.drive.root()
  await collect(b.drive.ls('/', { recursive: true }))
  expect(b.fetched.length).toBe(0)
  await collect(b.drive.read('/small'))
  expect(b.fetched.length).toBe(1)
  await b.drive.fetch()
  expect(b.fetched.length).toBe(5)
  await b.drive.fetch({ history: true })
  expect(b.fetched.length).toBe(6)
  expect(await collect(collectGarbage(b.repository))).toEqual([])
  expect((await collect(walk(b.repository.blocks, [root]))).length).toBe(7)
  expect(Buffer.compare(await collectBytes(b.drive.read('/d/large')), large)).toBe(0)

  const following = b.drive.fetch({ follow: true })
  await a.drive.write('/later', 'later')
  await heal(a, b)
  await expect.poll(() => b.fetched.length).toBe(7)
  await b.drive.close()
  await following
})

test('the root is made again after a rebuild, or when a block of the tree is lost', async () => {
  const [{ drive, repository }] = await replicas(1)
  await drive.batch(['/d/a', '/d/b'].map((path) => ({ op: 'write', path, content: path })))
  const root = await drive.root()
  await drive.rebuild()
  expect(await drive.root()).toEqual(root)
  await repository.blocks.delete((await drive.stat('/d')).cid)
  await drive.write('/d/c', '/d/c')
  expect(String(await drive.root())).toBe(await importedRoot(await listing(drive)))
})

test('a drive has the profile of its manifest, and works with encrypted entries', async () => {
  const [a, b] = await replicas(2, {
    meta: { profile: 'unixfs-v1-2025' },
    encryption: { data: passwordCipher('secret') },
  })
  await a.drive.write('/d/f', 'text')
  await heal(a, b)
  expect(String(await b.drive.root())).toBe(await importedRoot({ '/d/f': 'text' }, { profile: 'unixfs-v1-2025' }))
})

test('among 20,000 files in one directory, a changed file is a new root in at most 20 blocks', async () => {
  const [{ drive, repository }] = await replicas(1)
  const tree = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`/a/b/file-${n}`, 'same']))
  const leaf = await importFile(repository.blocks, 'same')
  const hashes = await drive.batch(Object.keys(tree).map((path) => ({ op: 'update', path, from: undefined, to: leaf })))
  expect(hashes.length).toBeGreaterThan(1)
  await drive.root()
  const before = (await collect(repository.blocks.cids())).length
  await drive.write('/a/b/file-77', 'changed')
  const root = await drive.root()
  expect((await collect(repository.blocks.cids())).length - before).toBeLessThanOrEqual(20)
  expect(String(root)).toBe(await importedRoot({ ...tree, '/a/b/file-77': 'changed' }))
})
