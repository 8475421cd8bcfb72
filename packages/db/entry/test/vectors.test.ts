import { createHash } from 'node:crypto'
import { memoryBlockstore } from '@hashloom/blockstore'
import { createEntry, decodeEntry, decryptPayload, entryVerifier } from '@hashloom/entry'
import { identityResolver, passwordCipher } from '@hashloom/identity'
import { Log } from '@hashloom/log'
import { describe, expect, test } from 'vitest'
import { hexBytes, putVectorBlocks, reviveValue, vectorIdentity } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'

const inputOf = ({ input }) => ({ ...input, payload: reviveValue(input.payload), time: input.clock.time })

describe.each(fixtureJson('orbitdb', 'entries.json').logs)('the entries of $name', (log) => {
  test('are rebuilt byte for byte, and read back', async () => {
    for (const record of log.entries) {
      const entry = await createEntry(await vectorIdentity(record.writer), inputOf(record))
      expect(entry.bytes).toEqual(hexBytes(record.bytes))
      expect(entry).toMatchObject({ ...record.input, payload: reviveValue(record.input.payload), hash: record.hash })
      expect(entry.digest).toEqual(new Uint8Array(createHash('sha256').update(hexBytes(record.signedBytes)).digest()))
      expect(await decodeEntry(hexBytes(record.bytes))).toEqual(entry)
    }
  })
})

describe.each(fixtureJson('orbitdb', 'encrypted.json').cases)('encrypted with $passwords', (vector) => {
  const { passwords, hooks, entry: record } = vector

  test("OrbitDB's block is read", async () => {
    const cipher = passwords.replication && passwordCipher(passwords.replication)
    const entry = await decodeEntry(hexBytes(record.bytes), { cipher })
    expect(entry.hash).toBe(record.hash)
    const payload = passwords.data ? await decryptPayload(entry.payload, passwordCipher(passwords.data)) : entry.payload
    expect(payload).toEqual(record.input.payload)
  })

  test('the same ciphertext gives the same block', async () => {
    const replay = ({ plaintext, ciphertext }) => ({
      encrypt(bytes) {
        expect(bytes).toEqual(hexBytes(plaintext))
        return hexBytes(ciphertext)
      },
    })
    const encryption = Object.fromEntries(Object.entries(hooks).map(([name, hook]) => [name, replay(hook)]))
    const entry = await createEntry(await vectorIdentity(record.writer), inputOf(record), encryption)
    expect(entry.bytes).toEqual(hexBytes(record.bytes))
  })

  test('a wrong or missing key is named as such', async () => {
    const wrong = passwordCipher('wrong')
    const bytes = hexBytes(record.bytes)
    const failure = { code: 'ERR_DECRYPT' }
    await expect(decodeEntry(bytes, { cipher: wrong })).rejects.toMatchObject(failure)
    if (passwords.replication) await expect(decodeEntry(bytes)).rejects.toMatchObject(failure)
    else await expect(decryptPayload((await decodeEntry(bytes)).payload, wrong)).rejects.toMatchObject(failure)
  })
})

describe('a received entry', () => {
  const received = fixtureJson('orbitdb', 'received.json')
  const reasons = {
    'other log id': /belongs to the log/,
    'payload changed after signing': /signature that does not verify/,
    'writer not in the write list': /not listed/,
    'high-S signature': /signature that does not verify/,
    'compact (non-DER) signature': /not DER/,
    'upper-case hex signature': /lower-case hex/,
    'uncompressed key': /compressed point/,
    'key does not belong to the named identity, signer not in the write list': /not that of its identity/,
    'identity replaced by that of another listed writer': /not that of its identity/,
    'extra unsigned field': /unknown field/,
    'clock id differs from key': /clock id/,
    'clock time below the parent': /clock time/,
    'clock time far ahead': /parents give it 2/,
    'clock time is a string': /not an integer/,
    'v is 3': /version "3"/,
    'null payload': /null payload/,
    'map keys not in canonical order': /out of order/,
  }

  async function receive(bytes) {
    const blocks = memoryBlockstore()
    await putVectorBlocks(blocks, received.blocks)
    const entry = await decodeEntry(bytes)
    const verifier = entryVerifier(identityResolver(blocks))
    const [writer] = await verifier.verify([entry], { id: received.address })
    if (writer instanceof Error) throw writer
    // The time is checked against the parent's, which takes a log.
    await Log.fromEntry(blocks, undefined, entry)
    const listed = [await vectorIdentity('alice'), await vectorIdentity('bob')]
    if (!listed.some(({ id }) => id === writer.id)) throw new Error('the writer is not listed')
    return entry.hash
  }

  test.each(received.cases)('$name', async ({ name, conforming, bytes, hash }) => {
    if (conforming) expect(await receive(hexBytes(bytes))).toBe(hash)
    else await expect(receive(hexBytes(bytes))).rejects.toThrow(reasons[name] ?? 'a reason is listed')
  })

  test('is refused with a coded error whichever byte is changed or cut off', async () => {
    const valid = hexBytes(received.cases[0].bytes)
    for (let at = 0; at < valid.length; at++) {
      const changed = valid.with(at, valid[at] ^ (1 << (at % 8)))
      for (const bytes of [changed, valid.subarray(0, at)]) {
        await expect(receive(bytes)).rejects.toMatchObject({ code: expect.stringMatching(/^ERR_/) })
      }
    }
  })
})
