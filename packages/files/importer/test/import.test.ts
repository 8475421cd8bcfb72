import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { memoryBlockstore } from '@hashloom/blockstore'
import { cat } from '@hashloom/exporter'
import { sha256, verifyBlock } from '@hashloom/hashes'
import type { Block, BlockWriter } from '@hashloom/interface'
import { encodeFile } from '@hashloom/unixfs'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { withCores } from '#testing/cores.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { createProfile, defaultProfile, type ImportEntry, importEntries, importFile, urlEntry } from '../src/index.ts'
import { frameLeaf, leafLength, leafOffset } from '../src/leaf.ts'

// From Kubo 0.40.1: `echo "hello world" | ipfs add -Q`.
const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'
const nowhere: BlockWriter = { async putMany() {} }
const cidOf = async (content, options = {}) => String((await importFile(nowhere, content, options)).cid)
const rootOf = async (entries, options = {}) =>
  String((await collect(importEntries(nowhere, entries, options))).at(-1)!.cid)

/** As WebCrypto does, it answers later, and not in order. */
const lateHasher = {
  ...sha256,
  async digest(bytes: Uint8Array) {
    for (let turn = bytes.length % 3; turn >= 0; turn--) await setImmediate()
    return sha256.digest(bytes)
  },
}

function* split(bytes: Uint8Array, sizes: number[]) {
  const reused = new Uint8Array(Math.max(...sizes))
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const piece = bytes.subarray(at, at + sizes[index % sizes.length]!)
    reused.set(piece)
    at += piece.length
    yield reused.subarray(0, piece.length)
  }
}

describe('one file', () => {
  const bytes = new TextEncoder().encode('hello world\n')
  test.each<[string, () => unknown]>([
    ['a string', () => 'hello world\n'],
    ['an ArrayBuffer', () => bytes.buffer],
    ['a view into a larger buffer', () => new DataView(Uint8Array.of(0, ...bytes).buffer, 1)],
    ['a Blob', () => new Blob(['hello ', 'world\n'])],
    ['a Response', () => new Response(bytes)],
    ['a web stream', () => new Blob([bytes]).stream()],
    ['a Node stream', () => Readable.from([Buffer.from('hello '), 'world\n'])],
    ['a list of pieces', () => ['hel', '', bytes.subarray(3)]],
  ])('may be %s', async (_, make) => {
    expect(await cidOf(make())).toBe(HELLO)
  })

  test('text that is split inside a character keeps it', async () => {
    expect(await cidOf(['a\ud83d', '\ude00b'])).toBe(await cidOf('a😀b'))
  })

  test('text with half a surrogate pair is refused, wherever the pieces are cut', async () => {
    for (const content of [
      'a\ud83d',
      '\ude00',
      ['a\ud83d'],
      ['\ud83d', 'b'],
      ['\ud83d', Uint8Array.of(1)],
      ['a', '\udce9'],
    ]) {
      await expect(cidOf(content)).rejects.toThrow('half a surrogate pair')
    }
  })

  test('a Blob is read in slices, whether or not its stream can fill a buffer', async () => {
    const large = seededBytes(20_000_000)
    const blob = new Blob([large.subarray(0, 5), '', large.subarray(5)])
    const expected = await cidOf(large)
    expect(await cidOf(blob)).toBe(expected)
    const plain = vi.spyOn(Blob.prototype, 'stream').mockImplementation(() => new ReadableStream())
    onTestFinished(() => plain.mockRestore())
    expect(await cidOf(blob)).toBe(expected)
    expect(plain).toHaveBeenCalled()
  })

  test('may be a URL, and a failure names it without its query', async () => {
    const server = createServer((request, response) => {
      if (request.url === '/a%20b.txt') response.end(bytes)
      else if (request.url === '/cut')
        response.writeHead(200, { 'content-length': 99 }).write('x', () => response.destroy())
      else response.writeHead(404).end()
    }).listen(0, '127.0.0.1')
    onTestFinished(() => void server.close().closeAllConnections())
    await once(server, 'listening')
    const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    const [file] = await collect(importEntries(nowhere, [urlEntry(`${base}/a%20b.txt`)]))
    expect([file!.path, String(file!.cid)]).toEqual(['a b.txt', HELLO])
    await expect(cidOf(new URL(`${base}/gone?token=secret`))).rejects.toMatchObject({
      code: 'ERR_NOT_FOUND',
      message: `${base}/gone answered 404`,
    })
    await expect(cidOf(new URL(`${base}/cut`))).rejects.toMatchObject({ code: 'ERR_IO' })
  })

  test.each([
    ['size-100', 3000, 150],
    ['rabin-16-32-64', 3000, 150],
    ['size-40000', 400_000, 100_000],
    ['rabin-33000-40000-90000', 600_000, 200_000],
  ])('any split of the input gives the same blocks with %s, whoever keeps them', async (chunker, size, piece) => {
    const sizes = fc.array(fc.integer({ min: piece / 50, max: piece }), { minLength: 1, maxLength: 5 })
    await fc.assert(
      fc.asyncProperty(
        fc.nat(size),
        sizes,
        fc.boolean(),
        fc.boolean(),
        fc.boolean(),
        async (length, sizes, rawLeaves, late, keeps) => {
          const content = seededBytes(length)
          const profile = createProfile({ chunker, rawLeaves, maxFileLinks: 3 })
          const store = memoryBlockstore()
          const kept: Block[] = []
          const writer = keeps ? { putMany: async (batch) => void kept.push(...batch) } : store
          const { cid } = await importFile(writer, split(content, sizes), {
            profile: late ? { ...profile, hasher: lateHasher } : profile,
          })
          await store.putMany(kept)
          expect(String(cid)).toBe(await cidOf(content, { profile }))
          expect(Buffer.compare(await collectBytes(cat(store, cid)), content)).toBe(0)
        },
      ),
      { numRuns: 25 },
    )
  })

  test('a leaf that is framed in place equals the encoded one', () => {
    for (const size of [1, 121, 122, 127, 128, 16_375, 16_376, 16_383, 16_384, 2_096_896]) {
      for (const type of ['file', 'raw'] as const) {
        const data = seededBytes(size)
        const leaf = new Uint8Array(leafLength(size))
        leaf.set(data, leafOffset(size))
        frameLeaf(leaf, 0, size, type)
        expect(Buffer.compare(leaf, encodeFile({ type, data }))).toBe(0)
      }
    }
  })

  test('reports each leaf in order, and its progress', async () => {
    const leaves: number[][] = []
    const progress: number[] = []
    await importFile(nowhere, split(seededBytes(250), [90]), {
      profile: { ...createProfile({ chunker: 'size-100' }), hasher: lateHasher },
      onLeaf: ({ offset, length }) => void leaves.push([offset, length]),
      onProgress: ({ bytes }) => void progress.push(bytes),
    })
    expect(leaves).toEqual([
      [0, 100],
      [100, 100],
      [200, 50],
    ])
    expect(progress).toEqual([90, 180, 250])
  })

  test.each([
    [1, 'size-262144', false],
    [1, 'buzhash', true],
    [2, 'size-262144', true],
  ])('on %i cores with %s, another thread hashes a large file: %s', async (cores, chunker, expected) => {
    withCores(cores)
    const bytes = seededBytes(12 << 20)
    const profile = createProfile({ chunker })
    const digestInBackground = vi.fn(sha256.digestInBackground)
    const inPlace = { name: sha256.name, code: sha256.code, digest: sha256.digest }
    expect(await cidOf(bytes, { profile: { ...profile, hasher: { ...inPlace, digestInBackground } } })).toBe(
      await cidOf(bytes, { profile: { ...profile, hasher: inPlace } }),
    )
    expect(digestInBackground.mock.calls.length > 0).toBe(expected)
  })

  test.each([1, 2])(
    'a slow writer holds back the source, and its few buffers stay unchanged (%i cores)',
    async (cores) => {
      withCores(cores)
      let read = 0
      let written = 0
      let lead = 0
      const buffers = new Set<ArrayBufferLike>()
      function* source() {
        for (const piece = seededBytes(1 << 20); read < 48 << 20; read += piece.length) {
          lead = Math.max(lead, read - written)
          piece.fill(read >> 20, 0, 300_000)
          yield piece
        }
      }
      await importFile(
        {
          borrows: true,
          async putMany(batch) {
            for (let turn = 0; turn < 20; turn++) await setImmediate()
            for (const block of batch) {
              await verifyBlock(block)
              written += block.bytes.length
              buffers.add(block.bytes.buffer)
            }
          },
        },
        source(),
      )
      expect(lead).toBeLessThan(12 << 20)
      expect(buffers.size).toBeLessThan(60)
    },
  )

  test('an abort or a failed write ends the import, even while its source has stalled', async () => {
    const stop = new AbortController()
    let cancelled = false
    const stalled = new ReadableStream(
      {
        pull: () => stop.abort(new Error('stopped')),
        cancel() {
          cancelled = true
        },
      },
      { highWaterMark: 0 },
    )
    await expect(importFile(nowhere, stalled, { signal: stop.signal })).rejects.toThrow('stopped')
    expect(cancelled).toBe(true)
    async function* stalling() {
      yield new Uint8Array(3 << 20)
      await new Promise(() => {})
    }
    await expect(importFile({ putMany: () => Promise.reject(new Error('disk full')) }, stalling())).rejects.toThrow(
      'disk full',
    )
  })

  test('a chunker that loses bytes or never cuts is refused', async () => {
    for (const cut of [() => [], () => [0], (bytes: Uint8Array) => [bytes.length + 1], () => [3]]) {
      const profile = { ...defaultProfile, chunker: { maxSize: 8, cut } }
      await expect(cidOf('more than eight bytes', { profile })).rejects.toThrow('a chunker with maxSize 8')
    }
  })
})

describe('entries', () => {
  const entries: ImportEntry[] = [
    { path: 'top', mode: 0o750 },
    { path: 'top/__proto__/constructor', content: 'a' },
    { path: 'top/empty' },
    { path: 'top/sub/link', target: '../b' },
    { path: 'top/sub', mtime: new Date(1500) },
    { path: 'top/b', content: '' },
  ]

  test('give the same root in any order, and from a late hasher', async () => {
    const expected = await rootOf(entries)
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray(entries, { minLength: entries.length }), async (shuffled) => {
        expect(
          await rootOf(Readable.toWeb(Readable.from(shuffled)), { profile: { ...defaultProfile, hasher: lateHasher } }),
        ).toBe(expected)
      }),
      { numRuns: 20 },
    )
  })

  test('that say they come depth first give the same results, and each directory is written once it is left', async () => {
    const sorted = entries.toSorted((a, b) => (a.path < b.path ? -1 : 1))
    const depthFirst = Object.assign([...sorted], { depthFirst: true })
    for (const options of [{}, { emptyDirs: false, wrapWithDirectory: true }]) {
      expect(await collect(importEntries(nowhere, depthFirst, options))).toEqual(
        await collect(importEntries(nowhere, sorted, options)),
      )
    }
    const order: string[] = []
    const results = await collect(
      importEntries({ putMany: async (batch) => void order.push(...batch.map(({ cid }) => String(cid))) }, depthFirst),
    )
    const written = (path: string) => order.indexOf(String(results.find((result) => result.path === path)!.cid))
    expect(written('top/__proto__')).toBeLessThan(written('top/b'))
  })

  test('come out stored, files first and the root last', async () => {
    const blocks = memoryBlockstore()
    const seen: string[] = []
    for await (const { path, type, cid, isRoot } of importEntries(blocks, entries)) {
      expect(await blocks.has(cid)).toBe(true)
      seen.push(`${type} ${path}${isRoot ? '!' : ''}`)
    }
    expect(seen).toEqual([
      'file top/__proto__/constructor',
      'symlink top/sub/link',
      'file top/b',
      'directory top/__proto__',
      'directory top/empty',
      'directory top/sub',
      'directory top!',
    ])
  })

  test('a source may wait for the result of its last entry', async () => {
    let answered = () => {}
    async function* source() {
      for (const path of ['a', 'b']) {
        const answer = new Promise<void>((resolve) => {
          answered = resolve
        })
        yield { path, content: path }
        await answer
      }
    }
    const paths: string[] = []
    for await (const { path } of importEntries(nowhere, source())) {
      paths.push(path)
      answered()
    }
    expect(paths).toEqual(['a', 'b'])
  })

  test('a reader that leaves stops the source', async () => {
    let ended!: (count: number) => void
    const end = new Promise<number>((resolve) => {
      ended = resolve
    })
    function* endless() {
      let count = 0
      try {
        for (;;) yield { path: `d/${count++}`, content: 'x' }
      } finally {
        ended(count)
      }
    }
    for await (const _ of importEntries(nowhere, endless())) break
    expect(await end).toBeLessThan(5000)
  })

  test.each<[string, unknown[], string]>([
    [
      'a path given twice',
      [
        { path: 'a/b', content: '' },
        { path: '/a//b', content: '' },
      ],
      'ERR_EXISTS',
    ],
    ['a file that is also a directory', [{ path: 'a', content: '' }, { path: 'a/b' }], 'ERR_EXISTS'],
    ['a directory that is also a file', [{ path: 'a/b' }, { path: 'a', content: '' }], 'ERR_EXISTS'],
    ['a path that climbs', [{ path: 'a/../b', content: '' }], 'ERR_INVALID'],
    ['a NUL in a name', [{ path: 'a\0', content: '' }], 'ERR_INVALID'],
    ['content and a target', [{ path: 'a', content: '', target: 'b' }], 'ERR_INVALID'],
    ['content that is null', [{ path: 'a', content: null }], 'ERR_INVALID'],
    ['a mode as text', [{ path: 'a', mode: '644' }], 'ERR_INVALID'],
    ['a name over the limit', [{ path: 'n'.repeat(4097) }], 'ERR_LIMIT'],
    ['a path over the limit', [{ path: 'a/'.repeat(1025) }], 'ERR_LIMIT'],
  ])('%s is refused', async (_, bad, code) => {
    await expect(rootOf(bad)).rejects.toMatchObject({ code })
  })

  test('the deepest path and the longest name are taken', async () => {
    expect(await collect(importEntries(nowhere, [{ path: `${'a/'.repeat(1023)}${'n'.repeat(4096)}` }]))).toHaveLength(
      1024,
    )
  })

  test('the wrong one of the two calls names the other', async () => {
    for (const content of ['text', new Uint8Array(3), [new Uint8Array(3)], new Blob(['x'])]) {
      await expect(rootOf(content)).rejects.toThrow('one file goes to add')
    }
    for (const entry of [entries, entries[1]]) await expect(cidOf(entry)).rejects.toThrow('entries go to addAll')
  })
})

test('a fanout may be given in bits, and a profile cannot be changed', () => {
  const profile = createProfile({ shardFanoutBits: 4 })
  expect(profile.shardFanout).toBe(16)
  expect(Object.isFrozen(profile)).toBe(true)
  expect(() => createProfile({ shardFanoutBits: 4, shardFanout: 8 })).toThrow('not one of 4 bits')
  expect(() => createProfile({ profile: 'modern' as never })).toThrow('unknown profile "modern"')
})
