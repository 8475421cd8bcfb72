import * as fs from 'node:fs'
import { join } from 'node:path'
import { mirrorFolder, pullFolder } from '@hashloom/drive/node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { blocksOf } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { conflicts, heal, importedRoot, listing, replicas } from './drives.ts'
import { exchange, onDisk, type User, user, users } from './folders.ts'

test('a push gives the root of an import, and a pull gives the same folder', async () => {
  const [a, b] = await users()
  a.write('/.hidden', 'h')
  a.write('/d/run.sh', 'one')
  fs.mkdirSync(`${a.root}/empty`)
  fs.symlinkSync('../nowhere', `${a.root}/link`)
  expect(await a.status()).toEqual(await a.push())
  expect(String(await a.drive.root())).toBe(await importedRoot(a.files()))
  await heal(a, b)
  expect((await b.status()).sort()).toEqual((await b.pull()).sort())
  expect(b.files()).toEqual(a.files())

  fs.chmodSync(`${b.root}/d/run.sh`, 0o755)
  const reader = fs.openSync(`${b.root}/d/run.sh`, 'r')
  a.write('/d/run.sh', 'two')
  a.rm('/empty')
  a.write('/empty', 'now a file')
  a.rm('/link')
  a.write('/link/f', 'now a directory')
  await exchange(a, b)
  expect([b.files(), await b.status(), await a.status()]).toEqual([a.files(), [], []])
  // Replaced in one step, with its permissions.
  expect([fs.readFileSync(reader, 'utf8'), fs.statSync(`${b.root}/d/run.sh`).mode & 0o777]).toEqual(['one', 0o755])
  fs.closeSync(reader)
})

test('a pull makes its folder and the parents, or says why it cannot', async () => {
  const [{ drive, repository }] = await replicas(1)
  await drive.write('/f', 'x')
  const home = temporaryDirectory()
  await pullFolder(drive, join(home, 'a/b'), { repository })
  expect(onDisk(home)).toEqual({ '/a': null, '/a/b': null, '/a/b/f': 'x' })
  for (const root of [join(home, 'a/b/f/g'), ...(process.platform === 'linux' ? ['/proc/none/folder'] : [])]) {
    await expect(pullFolder(drive, root, { repository })).rejects.toMatchObject({
      code: 'ERR_IO',
      message: expect.stringContaining(root),
    })
  }
})

test('many files move under one signal, which ends a push or a pull with its reason', async () => {
  const [a, b] = await users()
  for (let n = 0; n < 50; n++) a.write(`/${n}`, `text ${n}`)
  await expect(a.push({ signal: AbortSignal.abort('stop') })).rejects.toBe('stop')
  const stopping = new AbortController()
  const { signal } = stopping
  await a.push({ signal })
  await heal(a, b)
  await b.drive.fetch({ signal })
  await expect(b.pull({ signal, onEvent: () => stopping.abort('stop') })).rejects.toBe('stop')
  await b.pull()
  expect([b.files(), await b.push()]).toEqual([a.files(), []])
})

test('a push reads only the files that changed, even if their size and mtime are as before', async () => {
  const [a, b] = await users({ '/x': '1', '/d/y': '2' })
  async function imports(who: User) {
    let blocks = 0
    const lease = async () => {
      const real = await who.repository.lease()
      const putMany: typeof real.putMany = (batch) => {
        blocks += batch.length
        return real.putMany(batch)
      }
      return { ...real, putMany }
    }
    return [await who.push({ repository: { ...who.repository, lease } }), blocks]
  }
  expect([await imports(a), await imports(b)]).toEqual([
    [[], 0],
    [[], 0],
  ])
  fs.utimesSync(`${a.root}/x`, 1000, 1000)
  expect([await imports(a), await imports(a)]).toEqual([
    [[], 1],
    [[], 0],
  ])
  a.write('/x', '3')
  fs.utimesSync(`${a.root}/x`, 1000, 1000)
  expect(await imports(a)).toEqual([['push changed x'], 1])
})

test('a file that changes while it is read is read again', async () => {
  const [a] = await users()
  const [first, second] = [seededBytes(9_000_000, 1), seededBytes(9_000_000, 2)]
  a.write('/big', first)
  let writes = 0
  const lease = async () => {
    const real = await a.repository.lease()
    const putMany: typeof real.putMany = (batch) => {
      if (writes++ === 0) fs.writeFileSync(`${a.root}/big`, second, { flag: 'r+' })
      return real.putMany(batch)
    }
    return { ...real, putMany }
  }
  await a.push({ repository: { ...a.repository, lease } })
  expect(Buffer.compare(await collectBytes(a.drive.read('/big')), second)).toBe(0)
})

test('a conflict is a copy beside the original on both sides, and removing it resolves the conflict', async () => {
  const [a, b] = await users({ '/f.txt': 'base' })
  a.write('/f.txt', 'from a')
  b.write('/f.txt', 'from b')
  await exchange(a, b)
  expect([Object.keys(a.files()).sort(), Object.values(a.files()).sort()]).toEqual([
    ['/f.txt', '/f~.txt'],
    ['from a', 'from b'],
  ])
  expect([onDisk(b.root), await b.push(), await b.status()]).toEqual([onDisk(a.root), [], ['pull conflict f.txt']])
  const loser = a.files()['/f~.txt']
  fs.renameSync(a.root + a.copy(), `${a.root}/f.txt`)
  await exchange(a, b)
  expect([a.files(), b.files(), await conflicts(b.drive)]).toEqual([{ '/f.txt': loser }, { '/f.txt': loser }, {}])
})

test('a pull never overwrites or removes a change that was not pushed', async () => {
  const [a, b] = await users({ '/edited': 'base', '/removed': 'base', '/d/old': 'base', '/mine-removed': 'base' })
  a.write('/edited', 'from a')
  a.write('/new', 'from a')
  a.write('/mine-removed', 'from a')
  a.rm('/removed')
  a.rm('/d')
  await a.push()
  await heal(a, b)
  for (const path of ['/edited', '/new', '/removed', '/d/mine']) b.write(path, 'from b')
  b.rm('/mine-removed')
  await b.pull()
  const kept = {
    '/edited': 'from b',
    '/new': 'from b',
    '/removed': 'from b',
    '/d': null,
    '/d/mine': 'from b',
    '/mine-removed': 'from a',
  }
  expect([b.files(), await b.pull()]).toEqual([{ ...kept, '/edited~': 'from a', '/new~': 'from a' }, []])
  b.rm(b.copy())
  await exchange(a, b)
  expect([a.files(), await conflicts(a.drive)]).toEqual([
    { ...kept, '/new~': 'from a' },
    { '/new': ['from b', 'from a'] },
  ])
})

test('a removed directory that holds only what is left out stays here, and is not pushed back', async () => {
  const [a, b] = await users({ '/d/f': '1', '/other': '2' })
  const exclude = (path: string) => path.endsWith('.cache')
  b.write('/d/own.cache', 'x')
  a.rm('/d')
  await a.push()
  await heal(a, b)
  expect([await b.pull({ exclude }), await b.push({ exclude })]).toEqual([['pull removed d/f'], []])
  b.rm('/d/own.cache')
  expect(await b.pull({ exclude })).toEqual(['pull removed d/'])
})

test('an edit that was made before a newer version arrived is a conflict, not an overwrite', async () => {
  const [a, b] = await users({ '/f': 'base' })
  await a.drive.write('/f', 'from a')
  await heal(a, b)
  b.write('/f', 'from b')
  await b.push()
  expect(await conflicts(b.drive)).toEqual({ '/f': ['from b', 'from a'] })
})

test('a pull writes nothing through a symlink, and leaves a name that the disk cannot hold', async () => {
  const [a, b] = await users()
  const outside = temporaryDirectory()
  await a.drive.symlink('/pulled', outside)
  await exchange(a, b)
  await a.drive.rm('/pulled')
  for (const path of ['/pulled/f', '/own/f', `/${'n'.repeat(300)}`]) await a.drive.write(path, 'x')
  await heal(a, b)
  fs.symlinkSync(outside, `${b.root}/own`)
  expect((await b.pull()).filter((each) => each.includes('failed')).map((each) => each.slice(0, 15))).toEqual([
    'pull failed own',
    'pull failed nnn',
  ])
  expect([fs.readdirSync(outside), b.files()]).toEqual([
    [],
    { '/pulled': null, '/pulled/f': 'x', '/own': `-> ${outside}` },
  ])
  expect(await b.push()).toEqual(['push added own'])
})

test('a folder that has vanished is an error, not a mass delete', async () => {
  const files = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`/${n}`, 'x']))
  const [a, b] = await users(files)
  fs.renameSync(a.root, `${a.root}-away`)
  for (const call of [a.push, a.pull, a.status]) await expect(call()).rejects.toThrow(/has vanished/)
  fs.mkdirSync(a.root)
  a.write('/stray', 'x')
  await expect(a.push()).rejects.toThrow(/has vanished/)
  await a.pull({ reset: true })
  expect(a.files()).toEqual({ ...files, '/stray': 'x' })
  for (const path of Object.keys(files)) b.rm(path)
  await expect(b.push()).rejects.toThrow(/has vanished/)
  expect(await listing(b.drive)).toEqual(files)
  await b.push({ allowEmpty: true })
  expect(await listing(b.drive)).toEqual({})
})

test('another folder in the place of a synced one is not pushed, unless it is a copy or a new build of it', async () => {
  const [a] = await users({ '/README': 'ours', '/src/a': '1', '/src/b': '2', '/src/c': '3' })
  let replaced = 0
  function replaceWith(files: Record<string, string>) {
    fs.renameSync(a.root, `${a.root}-${replaced++}`)
    for (const [path, text] of Object.entries(files)) a.write(path, text)
    return a.push()
  }
  await expect(replaceWith({ '/README': 'theirs', '/src/private': 'secret' })).rejects.toThrow(/been replaced/)
  expect(await replaceWith({ '/README': 'rebuilt', '/src/a': '4', '/src/b': '5', '/src/c': '6' })).toHaveLength(4)
  expect(await replaceWith({ '/README': 'rebuilt' })).toHaveLength(4)
})

test('a mirror carries changes both ways, and stops if its folder vanishes', async () => {
  const [a, b] = await users({ '/d/first': '1' })
  const mirroring = mirrorFolder(a.drive, a.root, { repository: a.repository, interval: 1e9 })
  const patient = { timeout: 60_000 }
  await b.drive.write('/from-b', '2')
  await heal(a, b)
  await expect.poll(() => fs.existsSync(`${a.root}/from-b`), patient).toBe(true)
  a.write('/d/second', '3')
  const tree = { '/d': null, '/d/first': '1', '/d/second': '3', '/from-b': '2' }
  await expect.poll(() => listing(a.drive), patient).toEqual(tree)
  fs.rmSync(a.root, { recursive: true })
  await expect(mirroring).rejects.toThrow(/has vanished/)
  expect(await listing(a.drive)).toEqual(tree)
})

test('after any edits, pushes, pulls, drops and restores, two folders end equal, and hold all that their users did not replace', async () => {
  const path = fc.array(fc.constantFrom('a', 'b'), { minLength: 1, maxLength: 3 }).map((names) => `/${names.join('/')}`)
  const op = fc.constantFrom('write', 'write', 'write', 'rm', 'push', 'pull', 'heal', 'drop copy', 'back up', 'restore')
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.boolean(), op, path), { maxLength: 30, size: 'max' }), async (steps) => {
      let [a, b] = await users()
      const backups: Uint8Array[][] = [[], []]
      const wanted = new Set<string | null>()
      for (const [index, [first, what, at]] of steps.entries()) {
        const who = first ? a : b
        if (what === 'push' || what === 'pull') await who[what]()
        else if (what === 'heal') await heal(a, b)
        else if (what === 'back up') backups[Number(first)] = await blocksOf(who.drive)
        else if (what === 'restore') {
          // With no backup, this is a drop.
          const again = user(await who.restore(backups[Number(first)]!), who.root)
          ;[a, b] = first ? [again, b] : [a, again]
        } else {
          const before = Object.values(onDisk(who.root))
          const blocker = Object.entries(onDisk(who.root)).find(
            ([each, text]) => each === at || (text !== null && at.startsWith(`${each}/`)),
          )
          const target = what === 'drop copy' ? who.copy() : blocker?.[0]
          if (target !== undefined) who.rm(target)
          if (what === 'write') who.write(at, `text ${index}`)
          if (what === 'write') wanted.add(`text ${index}`)
          for (const text of before) if (!Object.values(onDisk(who.root)).includes(text)) wanted.delete(text)
        }
      }
      await exchange(a, b)
      await exchange(a, b)
      expect([onDisk(a.root), await a.push(), await b.push()]).toEqual([onDisk(b.root), [], []])
      expect(Object.values(onDisk(a.root))).toEqual(expect.arrayContaining([...wanted]))
      const inDrive = await listing(a.drive)
      const withoutCopies = Object.entries(onDisk(a.root)).filter(
        ([each]) => each in inDrive || !each.includes('(conflict'),
      )
      expect(Object.fromEntries(withoutCopies)).toEqual(inDrive)
    }),
    { numRuns: effort(25, 1500) },
  )
})
