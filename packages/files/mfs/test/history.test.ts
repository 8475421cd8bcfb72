import { collectGarbage } from '@hashloom/pins'
import { CID } from 'multiformats/cid'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { createMfs, type Files } from '../src/index.ts'
import { createRepublisher } from '../src/republisher.ts'
import { CREATE, counted, fileCid, gate, names } from './support.ts'

describe('a transaction', () => {
  test('sees its own edits, which others see all at once', async () => {
    const { files } = counted()
    const value = await files.transaction(async (inner) => {
      await inner.write('/d/a', 'a', CREATE)
      await inner.cp('/d', '/e')
      expect(await names(inner)).toEqual(['d', 'e'])
      expect(await names(files)).toEqual([])
      return collectText(inner.read('/e/a'))
    })
    expect([value, await names(files)]).toEqual(['a', ['d', 'e']])
  })

  test('that throws or is aborted leaves the root, and its files are closed', async () => {
    const { files } = counted()
    const root = await files.root()
    let leaked!: Files
    const failing = files.transaction(async (inner) => {
      leaked = inner
      await inner.write('/a', 'a', CREATE)
      await inner.rm('/missing')
    })
    await expect(failing).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
    await expect(leaked.mkdir('/late')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
    const stop = new AbortController()
    async function stalling(inner: Files) {
      await inner.mkdir('/b')
      stop.abort(new Error('stopped'))
      await new Promise(() => {})
    }
    await expect(files.transaction(stalling, { signal: stop.signal })).rejects.toThrow('stopped')
    expect(await files.root()).toEqual(root)
  })

  test('runs once beside writers that change nothing it read, and keeps their writes', async () => {
    const { files } = counted()
    const patch = seededBytes(10_000)
    await files.write('/d/shared', new Uint8Array(20_000), CREATE)
    let runs = 0
    await files.transaction(async (inner) => {
      runs++
      await inner.write('/d/mine', 'mine', CREATE)
      await inner.write('/d/shared', patch, { offset: 5 })
      await files.write('/d/theirs', 'theirs', CREATE)
      await files.write('/d/shared', 'start')
    })
    expect([runs, await names(files, '/d')]).toEqual([1, ['mine', 'shared', 'theirs']])
    const expected = Buffer.concat([Buffer.from('start'), patch], 20_000)
    expect(Buffer.compare(await collectBytes(files.read('/d/shared')), expected)).toBe(0)
  })

  test('runs again if what it read has changed, so no update is lost', async () => {
    const { files, repository } = counted()
    const both = [files, createMfs(repository)]
    await files.write('/n', '0', CREATE)
    async function increment(inner: Files) {
      await inner.write('/n', String(Number(await collectText(inner.read('/n'))) + 1), { truncate: true })
    }
    await Promise.all(Array.from({ length: 30 }, (_, index) => both[index % 2]!.transaction(increment)))
    expect(await collectText(files.read('/n'))).toBe('30')
  })

  test('that runs again refuses a stream that its first run used up', async () => {
    const { files } = counted()
    const stream = ['only', 'once'].values()
    const result = files.transaction(async (inner) => {
      await names(inner)
      await inner.write('/f', stream, CREATE)
      await files.mkdir('/other', { parents: true })
    })
    await expect(result).rejects.toMatchObject({ code: 'ERR_CONFLICT' })
    expect(await names(files)).toEqual(['other'])
  })

  test('that reads a busy directory is not starved', async () => {
    const { files } = counted()
    await files.mkdir('/busy')
    let done = false
    const writer = (async () => {
      for (let i = 0; !done; i++) await files.write(`/busy/${i % 50}`, String(i), CREATE)
    })()
    await files.transaction(async (inner) => {
      const listed = await names(inner, '/busy')
      for (let i = 0; i < 50; i++) await inner.write('/count', String(listed.length), CREATE)
    })
    done = true
    await writer
    expect(await names(files)).toEqual(['busy', 'count'])
  })
})

test('a snapshot survives collection and can be restored; once removed, it is collected', async () => {
  const { files, repository } = counted()
  await files.write('/f', 'first', CREATE)
  const { root } = await files.snapshot('before')
  await expect(files.snapshot('before')).rejects.toMatchObject({ code: 'ERR_EXISTS' })
  await files.write('/f', 'other')
  await collect(collectGarbage(repository))
  expect(await collect(files.snapshots())).toEqual([{ name: 'before', root }])
  await files.restore('before')
  expect(await collectText(files.read('/f'))).toBe('first')
  await files.rm('/f')
  await files.removeSnapshot('before')
  await collect(collectGarbage(repository))
  expect(await repository.blocks.has(await fileCid('first', undefined))).toBe(false)
})

test('a restore with ifRoot does not undo a change that it has not seen', async () => {
  const { files } = counted()
  const { root: empty } = await files.snapshot('empty')
  await files.write('/f', 'new', CREATE)
  for (const source of ['empty', empty]) {
    await expect(files.restore(source, { ifRoot: empty })).rejects.toMatchObject({ code: 'ERR_CONFLICT' })
  }
  await files.restore(empty, { ifRoot: await files.root() })
  expect(await files.root()).toEqual(empty)
})

test('diff names what was added, removed and changed, and reads no subtree that is equal', async () => {
  const { files, during } = counted()
  for (const path of ['/same/deep/a', '/d/edited', '/d/gone', '/d/kind', '/mode/f'])
    await files.write(path, path, CREATE)
  await files.snapshot('old')
  await files.write('/d/edited', '!')
  await files.rm('/d/gone')
  await files.rm('/d/kind')
  await files.write('/d/kind/now', 'a directory', CREATE)
  await files.write('/new/a/b', 'b', CREATE)
  await files.chmod('/mode', 0o700)
  const { read } = await during(async () => {
    expect((await collect(files.diff('old'))).map(({ type, path }) => `${type} ${path}`)).toEqual([
      'changed /d/edited',
      'removed /d/gone',
      'changed /d/kind',
      'changed /mode',
      'added /new',
    ])
  })
  expect(read).toBe(10)
})

test('watch reports the changes below a path from the call on, and ends with the file system', async () => {
  const { files } = counted()
  await files.mkdir('/d')
  const changes = files.watch('/d')
  await files.write('/elsewhere', 'x', CREATE)
  await files.write('/d/a', 'a', CREATE)
  expect((await changes.next()).value).toMatchObject({ type: 'added', path: '/d/a', root: await files.root() })
  const next = changes.next()
  await files.rm('/d', { recursive: true })
  expect((await next).value).toMatchObject({ type: 'removed', path: '/d' })
  const last = changes.next()
  await files.close()
  expect((await last).done).toBe(true)
})

test('a watch that waits can be aborted, or left', async () => {
  const { files } = counted()
  const stop = new AbortController()
  const [aborted, left] = [files.watch('/', { signal: stop.signal }), files.watch()]
  const waiting = [aborted.next(), left.next()]
  await files.flush()
  stop.abort(new Error('stopped'))
  await expect(waiting[0]).rejects.toThrow('stopped')
  await left.return()
  expect((await waiting[1])!.done).toBe(true)
})

describe('the republisher', () => {
  afterEach(() => void vi.useRealTimers())
  const root = (n: number) =>
    CID.createV1(0x55, { code: 0, size: 1, digest: Uint8Array.of(n), bytes: Uint8Array.of(0, 1, n) })
  function start(publish: (n: number) => void | Promise<void> = () => {}) {
    vi.useFakeTimers({ now: 0 })
    const calls: string[] = []
    const errors: unknown[] = []
    const delays = { shortDelay: 10, longDelay: 50, retryDelay: 100, onError: (error) => void errors.push(error) }
    const republisher = createRepublisher((cid) => {
      calls.push(`${cid.multihash.digest[0]} at ${Date.now()}`)
      return publish(cid.multihash.digest[0]!)
    }, delays)
    return { republisher, calls, errors }
  }

  test('waits for a pause, but no longer than the long delay', async () => {
    const { republisher, calls } = start()
    for (let n = 1; n <= 8; n++) {
      republisher.update(root(n))
      await vi.advanceTimersByTimeAsync(8)
    }
    await vi.advanceTimersByTimeAsync(500)
    expect(calls).toEqual(['7 at 50', '8 at 66'])
  })

  test('passes over a root that is already published, and retries a failure with the newest', async () => {
    const { republisher, calls, errors } = start((n) => (n === 2 ? Promise.reject(new Error('offline')) : undefined))
    republisher.update(root(1))
    await republisher.flush()
    for (const n of [5, 1]) republisher.update(root(n))
    await vi.advanceTimersByTimeAsync(20)
    republisher.update(root(2))
    await vi.advanceTimersByTimeAsync(20)
    republisher.update(root(3))
    await vi.advanceTimersByTimeAsync(500)
    expect(calls).toEqual(['1 at 0', '2 at 30', '3 at 130'])
    expect(errors).toEqual([new Error('offline')])
  })

  test('makes one call at a time, and then catches up', async () => {
    const [opened, open] = gate()
    const { republisher, calls } = start(() => opened)
    for (const n of [1, 2]) {
      republisher.update(root(n))
      await vi.advanceTimersByTimeAsync(100)
    }
    open()
    await vi.advanceTimersByTimeAsync(0)
    expect(calls).toEqual(['1 at 10', '2 at 200'])
  })

  test('of a file system is waited for by flush and by close', async () => {
    const { files } = counted()
    const published: string[] = []
    await files.republish((cid) => void published.push(String(cid)), { shortDelay: 60_000, longDelay: 60_000 })
    await files.mkdir('/a')
    const first = String(await files.flush())
    await files.mkdir('/b')
    const second = String(await files.root())
    await files.close()
    expect(published).toEqual([first, second])
  })
})
