import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { cat, ls, openFile, resolve, stat, walk } from '../src/index.ts'
import { coded, dags } from './dags.ts'

describe('cat', () => {
  test('any range of a file of any shape is that range of its bytes', async () => {
    const { shape } = fc.letrec((tie) => ({
      shape: fc.oneof(
        { maxDepth: 4 },
        fc.uint8Array(),
        fc.tuple(fc.uint8Array({ maxLength: 3 }), fc.array(tie('shape'), { maxLength: 4 })),
      ),
    }))
    await fc.assert(
      fc.asyncProperty(shape, fc.nat(60), fc.option(fc.nat(60), { nil: undefined }), async (tree, offset, length) => {
        const { blocks, raw, file } = dags()
        const build = async (node) =>
          Array.isArray(node) ? file(await Promise.all(node[1].map(build)), { data: node[0] }) : raw(node)
        const whole = new Uint8Array(Buffer.concat([tree].flat(Number.POSITIVE_INFINITY)))
        const read = await collectBytes(cat(blocks, (await build(tree)).cid, { offset, length }))
        expect(read).toEqual(whole.slice(offset).slice(0, length))
      }),
      { numRuns: 300 },
    )
  })

  test('a range reads only the blocks on its path', async () => {
    const { blocks, reads, chunked } = dags()
    const { cid } = await chunked(seededBytes(640), 10, 4)
    expect(await collectBytes(cat(blocks, cid, { offset: 320, length: 20 }))).toEqual(seededBytes(640).slice(320, 340))
    expect(reads).toHaveLength(3 + 2)
  })

  test('a missing leaf fails by path and CID, after the bytes before it', async () => {
    const { blocks, store, raw, file, directory } = dags()
    const parts = [await raw('one'), await raw('two'), await raw('three')]
    const { cid } = await directory([['f', await file(parts)]])
    await store.delete(parts[1].cid)
    const chunks = cat(blocks, `${cid}/f`)
    expect(Buffer.from((await chunks.next()).value).toString()).toBe('one')
    await expect(chunks.next()).rejects.toThrow(new RegExp(`/ipfs/${cid}/f.*${parts[1].cid}`))
    expect(await collectText(cat(blocks, `${cid}/f`, { offset: 6 }))).toBe('three')
  })

  test('what is not a file, and a range that is not one, are refused', async () => {
    const { blocks, raw, directory, symlink } = dags()
    const { cid } = await directory([['link', await symlink('x')]])
    await expect(collect(cat(blocks, cid))).rejects.toEqual(coded('ERR_NOT_FILE', 'is a directory'))
    await expect(collect(cat(blocks, `${cid}/link`))).rejects.toEqual(coded('ERR_NOT_FILE', 'is a symlink'))
    await expect(collect(cat(blocks, `${cid}/link/x`))).rejects.toEqual(coded('ERR_NOT_FOUND', 'no link named "x"'))
    await expect(collect(cat(blocks, 'nonsense'))).rejects.toEqual(coded('ERR_INVALID', 'nonsense'))
    for (const range of [{ offset: -1 }, { length: 1.5 }, { offset: Number.NaN }, { concurrency: 0 }]) {
      await expect(collect(cat(blocks, (await raw('x')).cid, range))).rejects.toEqual(coded('ERR_INVALID'))
    }
  })
})

describe('the seekable reader', () => {
  test('any seeks and reads, awaited or not, give what an array gives', async () => {
    const { blocks, chunked } = dags()
    const bytes = seededBytes(500)
    const { cid } = await chunked(bytes, 16, 3)
    const step = fc.tuple(fc.option(fc.nat(520), { freq: 2 }), fc.nat(70), fc.boolean())
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
        const file = await openFile(blocks, cid)
        const [actual, expected] = [[], []]
        let position = 0
        for (const [target, length, wait] of steps) {
          if (target !== null) file.seek(target)
          position = target ?? position
          actual.push(wait ? await file.read(length) : file.read(length))
          expected.push(bytes.slice(position, position + length))
          position += expected.at(-1).length
          expect(file.position).toBe(position)
        }
        expect(await Promise.all(actual)).toEqual(expected)
        await file.close()
        await expect(file.read(1)).rejects.toEqual(coded('ERR_CLOSED'))
      }),
    )
  })

  test('a jump reads one path, and small reads in a row fetch each leaf once', async () => {
    const { blocks, reads, chunked } = dags()
    const file = await openFile(blocks, (await chunked(seededBytes(6400), 100, 8)).cid)
    file.seek(3000)
    await file.read(5)
    expect(reads).toHaveLength(3)
    reads.length = 0
    file.seek(0)
    while ((await file.read(7)).length > 0);
    expect(reads.filter((cid) => cid.code === 0x55)).toHaveLength(64)
  })

  test('a read that fails or is aborted can be tried again', async () => {
    const { store, raw, file } = dags()
    const { cid } = await file([await raw('one'), await raw('two')])
    let get = store.get
    const reader = await openFile({ get: (wanted) => get(wanted) }, cid)
    get = () => Promise.reject(new Error('offline'))
    await expect(reader.read(4)).rejects.toThrow('offline')
    const controller = new AbortController()
    get = () => new Promise(() => queueMicrotask(() => controller.abort(new Error('enough'))))
    await expect(reader.read(4, { signal: controller.signal })).rejects.toThrow('enough')
    get = store.get
    expect(Buffer.from(await reader.read(4)).toString()).toBe('onet')
  })
})

describe('directories', () => {
  test.each([15, 700])('the pages of %i entries, by offset or by name, make up the whole listing', async (count) => {
    const { blocks, file, directory } = dags()
    const empty = await file([])
    const { cid } = await directory(Array.from({ length: count }, (_, i) => [`f${i}`, empty]))
    const names = async (options?) => (await collect(ls(blocks, cid, options))).map((entry) => entry.name)
    const all = await names()
    expect(new Set(all).size).toBe(count)
    for (const [offset, limit] of [
      [0, 1],
      [3, 0],
      [7, 512],
      [count - 1, 9],
      [count, 1],
      [1, 600],
    ]) {
      expect(await names({ offset, limit })).toEqual(all.slice(offset, offset + limit))
      if (offset > 0) expect(await names({ after: all[offset - 1], limit })).toEqual(all.slice(offset, offset + limit))
    }
  })

  test('a lookup and a short page read few blocks of a large directory', async () => {
    const { blocks, reads, file, directory } = dags()
    const empty = await file([])
    const { cid } = await directory(Array.from({ length: 3000 }, (_, i) => [`f${i}`, empty]))
    expect((await stat(blocks, `${cid}/f1234`)).name).toBe('f1234')
    expect(reads.length).toBeLessThan(9)
    reads.length = 0
    expect(await collect(ls(blocks, cid, { after: 'f1234', limit: 5 }))).toHaveLength(5)
    expect(reads.length).toBeLessThan(25)
  })

  test('entries have their type, size and metadata; without resolve, their blocks are not read', async () => {
    const { blocks, reads, raw, file, directory, symlink, put } = dags()
    const mtime = { secs: 7, nsecs: 9 }
    const { cid } = await directory([
      ['a', await file([await raw('abc')], { mode: 0o600, mtime })],
      ['b', await directory([['inner', await raw('')]])],
      ['c', await symlink('../x')],
      ['d', await raw('12')],
      ['e', await put(dagCbor.encode(1), dagCbor.code)],
    ])
    expect(await collect(ls(blocks, cid))).toMatchObject([
      { name: 'a', type: 'file', size: 3, mode: 0o600, mtime },
      { name: 'b', type: 'directory', size: 0 },
      { name: 'c', type: 'symlink', size: 4, target: '../x' },
      { name: 'd', type: 'file', size: 2 },
      { name: 'e', type: 'unknown' },
    ])
    reads.length = 0
    expect(await collect(ls(blocks, cid, { resolve: false }))).toHaveLength(5)
    expect(reads).toEqual([cid])
    const paths = async (options?) => (await collect(walk(blocks, cid, options))).map((entry) => entry.path)
    expect(await paths()).toEqual(['', 'a', 'b', 'b/inner', 'c', 'd', 'e'])
    expect(await paths({ maxDepth: 1 })).toEqual(['', 'a', 'b', 'c', 'd', 'e'])
    await expect(collect(ls(blocks, `${cid}/a`))).rejects.toEqual(coded('ERR_NOT_DIRECTORY', `${cid}/a`))
  })

  test('a path leads through dag-cbor and plain dag-pb into a sharded directory', async () => {
    const { blocks, raw, directory, put } = dags()
    const leaf = await raw('found')
    const sharded = await directory(Array.from({ length: 50 }, (_, i) => [`f${i}`, leaf]))
    const plain = await put(dagPb.encode({ Links: [{ Name: 'y', Hash: sharded.cid }] }))
    const document = await put(dagCbor.encode({ a: { x: plain.cid, n: 1 } }), dagCbor.code)
    const { cid } = await directory([['doc', document]])
    expect(await collectText(cat(blocks, `ipfs://${cid}/doc/a/x/y/f31`))).toBe('found')
    expect(await resolve(blocks, `${cid}/doc/a/n`)).toEqual({ cid: document.cid, remainder: ['a', 'n'], trail: [cid] })
    await expect(stat(blocks, `${cid}/doc/a/n`)).rejects.toEqual(coded('ERR_INVALID', 'a value inside'))
  })
})

describe.skipIf(withoutPublic)('the gateway conformance fixtures', () => {
  test('every entry reads back as listed', async () => {
    const { cars } = JSON.parse(readFileSync(publicPath('gateway-conformance/listing.json'), 'utf8'))
    let files = 0
    for (const { file, roots, entries } of cars) {
      const { blocks, car } = dags()
      await car(publicPath('gateway-conformance', file))
      const walked = (await collect(walk(blocks, roots[0]))).map(({ path, cid }) => `/${path} ${cid}`)
      expect(walked.sort(), file).toEqual(entries.map(({ path, cid }) => `${path} ${cid}`).sort())
      for (const { path, type, size, sha256, target } of entries) {
        const entry = await stat(blocks, roots[0] + path)
        expect([entry.type, entry.target], file + path).toEqual([type === 'not-unixfs' ? 'unknown' : type, target])
        if (type !== 'file') continue
        expect(entry.size).toBe(size)
        const content = collectBytes(cat(blocks, roots[0] + path))
        if (file.includes('missing-block')) await expect(content).rejects.toEqual(coded('ERR_NOT_FOUND'))
        else
          expect(
            createHash('sha256')
              .update(await content)
              .digest('hex'),
            file + path,
          ).toBe(sha256)
        files++
      }
    }
    expect(files).toBeGreaterThan(1000)
  })
})
