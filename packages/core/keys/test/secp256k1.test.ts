import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { promisify } from 'node:util'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { DER } from '@noble/curves/abstract/der.js'
import { Point } from '@noble/secp256k1'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { hexBytes, identityRecords } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { fromDer, toDer } from '../src/secp256k1/signature-der.ts'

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

test.each([best, portable])('only the one shortest DER of a signature counts (native: $native)', async (curve) => {
  const item = (tag, hex) => `${tag}${(hex.length / 2).toString(16).padStart(2, '0')}${hex}`
  const pair = (r, s) => item('30', item('02', r) + item('02', s))
  // An R with its high bit set needs a zero in front, which gives more ways to go wrong.
  const good = Array.from({ length: 40 }, (_, label) => seededBytes(32, label))
    .map((digest) => ({ publicKey, digest, signature: best.sign(digest, key) }))
    .find(({ signature }) => signature[3] === 33)
  const whole = toHex(good.signature)
  const [r, s] = [whole.slice(8, 74), whole.slice(78)]
  const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
  const bad = [
    ...Array.from({ length: whole.length / 2 }, (_, length) => whole.slice(0, 2 * length)),
    `${whole}00`,
    `3081${whole.slice(2)}`,
    `3080${whole.slice(4)}0000`,
    item('30', `${whole.slice(4)}00`),
    item('30', `0281${item('', r)}${item('02', s)}`),
    pair(r.slice(2), s),
    pair(`00${r}`, s),
    pair(r, `00${s}`),
    pair('', s),
    pair('00', s),
    pair(`0${(BigInt(`0x${r}`) + order).toString(16)}`, s),
    pair(r, `00${(order - BigInt(`0x${s}`)).toString(16)}`),
  ]
  const checks = [pair(r, s), ...bad].map((hex) => ({ ...good, signature: hexBytes(hex) }))
  const expected = [true, ...bad.map(() => false)]
  expect(checks.map(curve.verify)).toEqual(expected)
  const verifier = curve.batchVerifier()
  expect(await verifier.verify(checks)).toEqual(expected)
  verifier.close()
})

test('a signature with a short R or S is written as another library writes it, and read back', () => {
  const value = fc.nat(255).chain((bits) => fc.bigInt(1n << BigInt(bits), (2n << BigInt(bits)) - 1n))
  fc.assert(
    fc.property(value, value, (r, s) => {
      const compact = hexBytes([r, s].map((half) => half.toString(16).padStart(64, '0')).join(''))
      expect(toHex(toDer(compact))).toBe(DER.hexFromSig({ r, s }))
      expect(fromDer(toDer(compact))).toEqual(compact)
    }),
    { numRuns: 500 },
  )
})

test('hex has one spelling', () => {
  const long = seededBytes(100_001, 1)
  expect(toHex(long)).toBe(Buffer.from(long).toString('hex'))
  expect(Buffer.from(long).equals(fromHex(toHex(long)))).toBe(true)
  expect(fromHex('00ff7a')).toEqual(Uint8Array.of(0, 255, 122))
  for (const bad of ['0', 'FF', '0g', 'g0']) expect(fromHex(bad)).toBeUndefined()
})

test.runIf(best.native)('a process that exits while its threads verify ends cleanly', async () => {
  const script = await bundleScript(new URL('exit-script.ts', import.meta.url))
  expect(await promisify(execFile)(process.execPath, [script])).toEqual({ stdout: 'true\n', stderr: '' })
})

test("a batch of one writer's signatures, good and bad, gets the answers of libsecp256k1 from the key's table", async () => {
  const key = fc.sample(fc.uint8Array({ minLength: 32, maxLength: 32 }), { numRuns: 1, unbiased: true })[0]
  const publicKey = best.publicKey(key)
  const digests = fc.sample(fc.uint8Array({ minLength: 32, maxLength: 32 }), { numRuns: 40, unbiased: true })
  // Also digests of zero, and above the order of the curve.
  const checks = [...digests, new Uint8Array(32), new Uint8Array(32).fill(255)].flatMap((digest, index) => {
    const signature = best.sign(digest, key)
    const { r, s } = DER.toSig(signature)
    const flipped = (bytes) => bytes.with(index % bytes.length, bytes[index % bytes.length] ^ 1)
    const highS = Buffer.from(DER.hexFromSig({ r, s: Point.CURVE().n - s }), 'hex')
    return [{}, { digest: flipped(digest) }, { signature: flipped(signature) }, { signature: highS }].map((change) => ({
      ...{ publicKey, digest, signature },
      ...change,
    }))
  })
  const answers = await portable.batchVerifier().verify(checks)
  expect(answers).toEqual(checks.map((check) => best.verify(check)))
  expect(answers.filter(Boolean)).toHaveLength(42)
})
