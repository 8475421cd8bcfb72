import { Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { finished, pipeline } from 'node:stream/promises'
import { promisify } from 'node:util'
import { memoryRepository } from '@hashloom/blockstore'
import { createMfs } from '@hashloom/mfs'
// @ts-expect-error: the suite has no types
import suite from 'abstract-blob-store/tests/index.js'
import { describe, expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { type BlobInfo, createBlobStore } from '../src/index.ts'

function open() {
  const files = createMfs(memoryRepository())
  return { files, blobs: createBlobStore(files) }
}

describe('the suite of abstract-blob-store', () => {
  // It is written for tape, whose assertions record a failure and go on.
  function tape(name: string, run: (t: object) => void) {
    test(name, async () => {
      expect.hasAssertions()
      const ok = (value: unknown, message?: string) => expect.soft(value, message).toBeTruthy()
      const notOk = (value: unknown, message?: string) => expect.soft(value, message).toBeFalsy()
      const equal = (value: unknown, expected: unknown, message?: string) => expect.soft(value, message).toBe(expected)
      await new Promise((end) => run({ ok, notOk, false: notOk, error: notOk, equal, end }))
    })
  }
  suite(tape, { setup: (_t, done) => done(null, open().blobs), teardown: (_t, _store, _blob, done) => done() })
})

test('a large blob streams in and out, and a shorter one replaces it whole', async () => {
  const { blobs } = open()
  const bytes = seededBytes(5_000_000)
  const pieces = Array.from({ length: 50 }, (_, index) => bytes.subarray(index * 100_000, (index + 1) * 100_000))
  await pipeline(Readable.from(pieces), blobs.createWriteStream('a/b'))
  expect((await buffer(blobs.createReadStream('a/b'))).equals(bytes)).toBe(true)
  await finished(blobs.createWriteStream('a/b').end('short'))
  expect(await text(blobs.createReadStream({ key: 'a/b' }))).toBe('short')
})

test('a blob with no key gets its CID as one', async () => {
  const { blobs, files } = open()
  const info = await new Promise<BlobInfo | undefined>((resolve) => {
    blobs.createWriteStream((_, blob) => resolve(blob)).end('hello world\n')
  })
  expect(info).toMatchObject({ key: 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o', size: 12 })
  expect((await collect(files.ls('/blobs'))).map(({ name }) => name)).toEqual([info!.key])
})

test('a write that is destroyed leaves the old blob', async () => {
  const { blobs } = open()
  await finished(blobs.createWriteStream('k').end('old'))
  const failure = await new Promise((resolve) => {
    const stream = blobs.createWriteStream('k', resolve)
    stream.write('half', () => stream.destroy())
  })
  expect(failure).toMatchObject({ code: 'ERR_CLOSED' })
  expect(await text(blobs.createReadStream('k'))).toBe('old')
})

test('a key cannot leave the directory, and a directory is no blob', async () => {
  const { blobs, files } = open()
  await files.write('/secret', 'x', { create: true })
  await finished(blobs.createWriteStream('d/f').end('x'))
  await expect(text(blobs.createReadStream('../secret'))).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(finished(blobs.createWriteStream('../secret').end('y'))).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(text(blobs.createReadStream('d'))).rejects.toMatchObject({ notFound: true })
  await promisify(blobs.remove)('d')
  expect([await promisify(blobs.exists)('d'), await promisify(blobs.exists)('d/f')]).toEqual([false, true])
})

test('half a surrogate pair is refused in text and in a key, and keys that are not UTF-8 stay apart', async () => {
  const { blobs } = open()
  await finished(blobs.createWriteStream('k\udce9').end('e9', 'hex'))
  await finished(blobs.createWriteStream('k\ufffd').end('other'))
  await expect(finished(blobs.createWriteStream('k\udce9').end('a\ud83d'))).rejects.toThrow('half a surrogate pair')
  await expect(finished(blobs.createWriteStream('k\ud83d').end('a'))).rejects.toThrow('half a surrogate pair')
  expect([...(await buffer(blobs.createReadStream('k\udce9')))]).toEqual([0xe9])
  expect(await text(blobs.createReadStream('k\ufffd'))).toBe('other')
})
