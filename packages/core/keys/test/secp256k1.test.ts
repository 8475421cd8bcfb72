import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { promisify } from 'node:util'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { hexBytes, identityRecords } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'

const best = await loadSecp256k1()
const portable = await loadSecp256k1({ native: false })
const alice = identityRecords()[0]
const key = hexBytes(alice.signingPrivateKey)
const publicKey = hexBytes(alice.identity.publicKey)

test.runIf(['linux-x64', 'darwin-arm64', 'win32-x64'].includes(`${process.platform}-${process.arch}`))(
  'the native binding loads where one is shipped',
  () => expect([best.native, portable.native]).toEqual([true, false]),
)

describe.each([best, portable])('native: $native', (curve) => {
  test("signatures are OrbitDB's", () => {
    expect(curve.publicKey(key)).toEqual(publicKey)
    for (const { message, signature } of fixtureJson('orbitdb', 'signatures.json').signatures) {
      expect(toHex(curve.signMessage(hexBytes(message), key))).toBe(signature)
      expect(curve.verifyMessage(hexBytes(message), hexBytes(signature), publicKey)).toBe(true)
    }
  })

  test('a private key out of range is refused', () => {
    for (const bad of [new Uint8Array(32), new Uint8Array(32).fill(255), new Uint8Array(31).fill(1), 'text']) {
      expect(() => curve.publicKey(bad)).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
    }
  })

  test('overlapping batches find exactly the bad signatures', async () => {
    const good = Array.from({ length: curve.native ? 1500 : 20 }, (_, index) => {
      const digest = new Uint8Array(createHash('sha256').update(String(index)).digest())
      return { publicKey, digest, signature: best.sign(digest, key) }
    })
    const faults = [
      { digest: new Uint8Array(32) },
      { signature: Uint8Array.of(0x30) },
      { signature: hexBytes(`3026022100${'ff'.repeat(32)}020101`) },
      { publicKey: new Uint8Array(33) },
      { publicKey: best.publicKey(key, false) },
    ]
    const verifier = curve.batchVerifier()
    await Promise.all(
      [3, 7].map(async (step) => {
        const checks = good.map((check, index) => (index % step ? check : { ...check, ...faults[index % 5] }))
        expect(await verifier.verify(checks)).toEqual(good.map((_, index) => index % step !== 0))
      }),
    )
    const interrupted = verifier.verify(good)
    verifier.close()
    expect(await interrupted).not.toContain(false)
  })
})

test('both implementations give the same bytes, and the same verdict on a changed signature', () => {
  fc.assert(
    fc.property(fc.nat(), fc.uint8Array(), fc.nat(), fc.nat(255), (label, message, at, byte) => {
      const secret = seededBytes(32, label)
      const signature = best.signMessage(message, secret)
      const point = best.publicKey(secret)
      expect(portable.publicKey(secret)).toEqual(point)
      expect(portable.signMessage(message, secret)).toEqual(signature)
      const changed = signature.with(at % signature.length, byte)
      const same = signature[at % signature.length] === byte
      expect([best, portable].map((curve) => curve.verifyMessage(message, changed, point))).toEqual([same, same])
    }),
    { numRuns: 40 },
  )
})

test('hex has one spelling', () => {
  expect(fromHex('00ff7a')).toEqual(Uint8Array.of(0, 255, 122))
  for (const bad of ['0', 'FF', '0g', 'g0']) expect(fromHex(bad)).toBeUndefined()
})

test.runIf(best.native)('a process that exits while its threads verify ends cleanly', async () => {
  const script = await bundleScript(new URL('exit-script.ts', import.meta.url))
  expect(await promisify(execFile)(process.execPath, [script])).toEqual({ stdout: 'true\n', stderr: '' })
})
