import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, serveSite } from '../peers/chromium.ts'

const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
const curve = await loadSecp256k1()
const hex = (bytes) => Buffer.from(bytes).toString('hex')
const item = (tag, body) => `${tag}${(body.length / 2).toString(16).padStart(2, '0')}${body}`
const pair = (r, s) => item('30', item('02', r) + item('02', s))

/** A good check by one of three writers, and ways to spoil it. */
function variants(label, at, byte) {
  const [key, digest] = [seededBytes(32, label % 3), seededBytes(32, `digest ${label}`)]
  const [publicKey, signature] = [curve.publicKey(key), curve.sign(digest, key)]
  const whole = hex(signature)
  const [r, s] = [whole.slice(8, 8 + 2 * signature[3]), whole.slice(12 + 2 * signature[3])]
  const changed = (bytes) => hex(bytes.with(at % bytes.length, byte))
  const signatures = [
    changed(signature),
    whole.slice(0, 2 * (at % signature.length)),
    `${whole}00`,
    `3081${whole.slice(2)}`,
    `3080${whole.slice(4)}0000`,
    pair(`00${r}`, s),
    pair(r.slice(2), s),
    pair('00', '00'),
    pair(r, `00${(ORDER - BigInt(`0x${s}`)).toString(16)}`),
  ]
  return [
    {},
    ...signatures.map((signature) => ({ signature })),
    { digest: changed(digest) },
    { digest: hex(digest).slice(2) },
    { publicKey: changed(publicKey) },
    { publicKey: hex(curve.publicKey(key, false)) },
  ].map((change) => ({ publicKey: hex(publicKey), digest: hex(digest), signature: whole, ...change }))
}

const checks = fc.sample(fc.tuple(fc.nat(), fc.nat(), fc.nat(255)), 40).flatMap((input) => variants(...input))
const expected = checks.map((check) =>
  curve.verify(Object.fromEntries(Object.entries(check).map(([name, text]) => [name, Buffer.from(text, 'hex')]))),
)

let browser
let site

beforeAll(async () => {
  const script = await bundleForBrowser(`
    import { fromHex } from '@hashloom/keys/hex'
    import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
    import { wasmVerifier } from '@hashloom/secp256k1-wasm'
    globalThis.run = async (texts, interrupt) => {
      const checks = texts.map((check) => Object.fromEntries(Object.entries(check).map(([name, text]) => [name, fromHex(text)])))
      const curve = await loadSecp256k1()
      const plain = curve.batchVerifier()
      let inPage = 0
      const verify = (checks) => ((inPage += checks.length), plain.verify(checks))
      const verifier = wasmVerifier({ ...curve, batchVerifier: () => ({ ...plain, verify }) })
      const first = await verifier.verify(checks.slice(0, 200))
      const rest = [verifier.verify(checks.slice(200, 300)), verifier.verify(checks.slice(300))]
      if (interrupt) await Promise.resolve().then(() => {}).then(verifier.close)
      return { answers: [first, ...(await Promise.all(rest))].flat(), inPage }
    }`)
  const page = (policy) =>
    `<meta http-equiv="Content-Security-Policy" content="${policy}"><script type="module" src="/main.js"></script>`
  site = await serveSite({
    '/': page("script-src 'self' 'wasm-unsafe-eval'; worker-src blob:"),
    '/no-worker': page("script-src 'self' 'wasm-unsafe-eval'"),
    '/no-wasm': page("script-src 'self'; worker-src blob:"),
    '/main.js': script,
  })
  browser = await launchBrowser()
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
})

async function verifyAt(path, { interrupt = false, cores = 8 } = {}) {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  const page = await context.newPage()
  await page.addInitScript(
    (value) => Object.defineProperty(navigator, 'hardwareConcurrency', { value }),
    cores ?? undefined,
  )
  await page.goto(site.url + path)
  return page.evaluate(([texts, interrupt]) => globalThis.run(texts, interrupt), [checks, interrupt])
}

test.each([2, 8, null])("on %s cores, workers give Node's answers and leave no check to the page", async (cores) => {
  expect(new Set(expected)).toEqual(new Set([true, false]))
  expect(await verifyAt('/', { cores })).toEqual({ answers: expected, inPage: 0 })
})

test.each(['/no-worker', '/no-wasm'])('under the policy of %s, the page checks them all itself', async (path) => {
  expect(await verifyAt(path)).toEqual({ answers: expected, inPage: checks.length })
})

test('batches that are under way when the verifier closes are still answered', async () => {
  expect(await verifyAt('/', { interrupt: true })).toEqual({ answers: expected, inPage: checks.length - 200 })
})
