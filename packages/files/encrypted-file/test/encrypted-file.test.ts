import { memoryBlockstore } from '@hashloom/blockstore'
import { cat } from '@hashloom/exporter'
import { importFile } from '@hashloom/importer'
import { armor, Decrypter, Encrypter } from 'age-encryption'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seed, seededBytes } from '../../../../tools/testing/random.ts'
import { collectBytes, collectText } from '../../../../tools/testing/streams.ts'
import { addAttachment, readAttachment, restoreAttachment } from '../src/attachment.ts'
import * as portable from '../src/cipher.ts'
import { decryptFile, encryptFile, generateAgeKeys } from '../src/index.ts'
import * as native from '../src/node/cipher.ts'

const CHUNK = 65_536
const { identity, recipient } = await generateAgeKeys()
const same = (a: Uint8Array, b: Uint8Array) => expect(Buffer.compare(a, b)).toBe(0)

/** As a source that uses one buffer for all its pieces. */
async function* pieces(bytes: Uint8Array, size: number) {
  const buffer = new Uint8Array(size)
  for (let at = 0; at < bytes.length; at += size) {
    const piece = bytes.subarray(at, at + size)
    buffer.set(piece)
    yield buffer.subarray(0, piece.length)
  }
}

const ranges = (file: Uint8Array) =>
  async function* ({ offset, length = file.length }) {
    yield file.subarray(offset, offset + length)
  }

test.each([0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK])(
  'the age library and this agree on %i bytes',
  async (size) => {
    const content = seededBytes(size)
    const [encrypter, decrypter] = [new Encrypter(), new Decrypter()]
    encrypter.addRecipient(recipient)
    decrypter.addIdentity(identity)
    same(
      await decrypter.decrypt(await collectBytes(encryptFile(pieces(content, 4096), { encryptTo: recipient }))),
      content,
    )
    const theirs = await encrypter.encrypt(content)
    for (const file of [theirs, new TextEncoder().encode(armor.encode(theirs))]) {
      same(await collectBytes(decryptFile(ranges(file), { identity })), content)
    }
  },
)

test('both ciphers give the same bytes', () => {
  const [key, nonce, plain] = [seededBytes(32), seededBytes(12), seededBytes(1000)]
  const chunk = Buffer.concat(native.encryptChunk(key, nonce, plain))
  same(chunk, Buffer.concat(portable.encryptChunk(key, nonce, plain)))
  same(portable.decryptChunk(key, nonce, chunk), plain)
})

test('any range of any split gives those bytes of the content', async () => {
  const near = fc.tuple(fc.nat(4), fc.integer({ min: -2, max: 2 })).map(([n, by]) => Math.max(0, n * CHUNK + by))
  const place = fc.oneof(near, fc.nat(5 * CHUNK))
  const property = fc.asyncProperty(
    place,
    place,
    place,
    fc.integer({ min: 999, max: 200_000 }),
    async (size, offset, length, split) => {
      const [blocks, content] = [memoryBlockstore(), seededBytes(size)]
      const file = await addAttachment(blocks, pieces(content, split))
      expect(file.size).toBe(size)
      same(
        await collectBytes(readAttachment(blocks, file, { offset, length })),
        content.subarray(offset, offset + length),
      )
    },
  )
  await fc.assert(property, { seed, numRuns: 80 })
})

test('a range read fetches the root and the leaf that holds its chunk, and for an age file the header', async () => {
  const [blocks, content] = [memoryBlockstore(), seededBytes(3 << 20)]
  const read = new Set<string>()
  const counting = { get: (cid) => read.add(String(cid)) && blocks.get(cid) }
  const range = { offset: 33 * CHUNK + 5, length: 100 }
  const expected = content.subarray(range.offset, range.offset + 100)

  same(await collectBytes(readAttachment(counting, await addAttachment(blocks, content), range)), expected)
  expect(read.size).toBe(2)

  read.clear()
  const { cid } = await importFile(blocks, encryptFile(content, { encryptTo: recipient }))
  same(await collectBytes(decryptFile((part) => cat(counting, cid, part), { identity, ...range })), expected)
  expect(read.size).toBe(3)
})

test('a file that is cut short, lengthened, reordered or changed anywhere is refused', async () => {
  const file = await collectBytes(encryptFile(seededBytes(3 * CHUNK), { encryptTo: recipient }))
  const start = file.length - 3 * (CHUNK + 16)
  const chunk = (n: number) => file.subarray(start + n * (CHUNK + 16), start + (n + 1) * (CHUNK + 16))
  const damaged = [
    ...[30, start - 3, start, start + 7, start + CHUNK + 16, file.length - 1].map((end) => file.subarray(0, end)),
    ...[60, start - 20, start - 1, start, file.length - 1].map((at) => file.with(at, file[at] ^ 1)),
    Buffer.concat([file, Uint8Array.of(0)]),
    Buffer.concat([file.subarray(0, start), chunk(1), chunk(0), chunk(2)]),
  ]
  for (const bytes of damaged) {
    await expect(collectBytes(decryptFile(ranges(bytes), { identity }))).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  }
})

test('each of many recipients can read it, from a key file with comments, and nobody else', async () => {
  const others = await Promise.all(Array.from({ length: 45 }, generateAgeKeys))
  const encryptTo = [recipient, ...others.map((each) => each.recipient)]
  const file = ranges(await collectBytes(encryptFile('hello', { encryptTo })))
  expect(await collectText(decryptFile(file, { identity: `# created: today\r\n${identity}\r\n` }))).toBe('hello')
  const stranger = await collectBytes(encryptFile('hello', { encryptTo: others[0].recipient }))
  await expect(collectText(decryptFile(ranges(stranger), { identity }))).rejects.toThrow(
    'not encrypted to this identity',
  )
})

test('bad keys are refused in words that do not show them', async () => {
  for (const encryptTo of ['', [], null, identity, recipient.slice(0, -1), 'ssh-ed25519 AAAA']) {
    expect(() => encryptFile('x', { encryptTo })).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
  }
  const failure = await collectBytes(decryptFile(ranges(new Uint8Array(9)), { identity: identity.slice(0, -1) })).catch(
    (error) => error,
  )
  expect(failure.code).toBe('ERR_INVALID')
  expect(`${failure.message} ${failure.cause}`).not.toContain(identity.slice(16, 30))
})

test('an attachment is made again from its content, and from no other', async () => {
  const content = seededBytes(300_000)
  const file = await addAttachment(memoryBlockstore(), content)
  const blocks = memoryBlockstore()
  expect(await restoreAttachment(blocks, file, content.subarray(1))).toBe(false)
  expect(await restoreAttachment(blocks, file, content)).toBe(true)
  same(await collectBytes(readAttachment(blocks, file)), content)
  await expect(collectBytes(readAttachment(blocks, { ...file, size: 1 }))).rejects.toMatchObject({
    code: 'ERR_CORRUPT',
  })
})
