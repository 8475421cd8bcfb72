import { decodeValue, encodeValue } from '@hashloom/cbor'
import { createNode } from '@hashloom/node'
import { x25519 } from '@noble/curves/ed25519.js'
import { expect, test } from 'vitest'
import { cardStatement } from '../src/card/card.ts'
import { deviceKeys, formatText, parseText, readCard, statement, verifyRoot } from '../src/card/index.ts'
import { createIdentity, didKeyProvider } from '../src/index.ts'

test('a linked device has keys of its own, and the recovery key of its person, also after a backup', async () => {
  const [laptop, phone, copy] = [await createNode(), await createNode(), await createNode()]
  await phone.identity.import(await laptop.identity.link())
  await copy.identity.import(await phone.identity.export())
  const [first, second] = [
    await readCard(await laptop.identity.card({ name: 'Zoë' })),
    await readCard(await phone.identity.card()),
  ]
  expect(first).toMatchObject({ id: laptop.identity.id, identity: laptop.identity.hash, holdsRoot: true, name: 'Zoë' })
  expect(second).toMatchObject({ id: first.id, publicKey: phone.identity.publicKey, holdsRoot: false })
  expect(await copy.identity.card()).toBe(await phone.identity.card())

  const keys = await deviceKeys(await laptop.identity.signer())
  expect(first.exchangeKey).toEqual(x25519.getPublicKey(keys.exchangeKey))
  expect(second.exchangeKey).not.toEqual(first.exchangeKey)
  expect(second.recoveryKey).toEqual(x25519.getPublicKey(keys.root.recoveryKey))
  expect((await deviceKeys(await phone.identity.signer())).root).toBeUndefined()
  await Promise.all([laptop, phone, copy].map((node) => node.close()))
})

test.each([{}, { provider: didKeyProvider(new Uint8Array(32).fill(7)) }])(
  'a root signature holds for one statement and id',
  async (options) => {
    const [identity, other] = [await createIdentity(options), await createIdentity()]
    const { root, card } = await deviceKeys(identity)
    const signature = await root.sign(statement('test', 1))
    expect(await readCard(card)).toMatchObject({ id: identity.id, holdsRoot: true })
    expect(await verifyRoot(identity.id, statement('test', 1), signature)).toBe(true)
    expect(await verifyRoot(identity.id, statement('test', 2), signature)).toBe(false)
    expect(await verifyRoot(other.id, statement('test', 1), signature)).toBe(false)
  },
)

test('a device cannot put on its card what only the root key may say', async () => {
  const [mine, theirs] = [await createIdentity(), await createIdentity()]
  const fieldsOf = async (identity) => decodeValue((await deviceKeys(identity)).card).slice(0, 5)
  for (const index of [0, 2, 3]) {
    const fields = (await fieldsOf(mine)).with(index, (await fieldsOf(theirs))[index])
    const forged = encodeValue([...fields, await mine.sign(cardStatement(fields))])
    await expect(readCard(forged)).rejects.toThrow('a signature is wrong')
  }
  await expect(deviceKeys(mine, { name: 'a\u001b[2J' })).rejects.toThrow('no control character')
})

test('every way to cut, mistype or lengthen a text has the error that names it', () => {
  const text = formatText('invite', ['some', 'value'])
  const codeOf = (given) => {
    try {
      return parseText('invite', given)
    } catch ({ code, message }) {
      return `${code} ${message}`
    }
  }
  for (const same of [text, ` ${text}\r\n`, text.toUpperCase(), `https://example.org/app#${text}`]) {
    expect(codeOf(same)).toEqual(['some', 'value'])
  }
  for (let at = 1; at <= text.length; at++) {
    const [before, after] = [text.slice(0, at), text.slice(at)]
    if (after) expect(codeOf(before)).toMatch(/^ERR_TRUNCATED .* cut short/)
    expect(codeOf(`${before}\u200b${after}`)).toBe(
      `ERR_INVALID the invitation has a stray character, U+200b, at position ${at + 1}`,
    )
    if (at < 'hashloominvite1'.length) continue
    expect(codeOf(`${before}q${after}`)).toMatch(/^ERR_INVALID .* stray/)
    if (after)
      expect(codeOf(`${before}${after[0] === 'b' ? 'c' : 'b'}${after.slice(1)}`)).toMatch(/^ERR_INVALID .* mistyped/)
  }
  expect(codeOf(formatText('link', 1))).toBe('ERR_INVALID this is no invitation: it is a Hashloom device link')
  expect(codeOf(text.replace('invite1', 'invite2'))).toMatch(/^ERR_VERSION/)
})
