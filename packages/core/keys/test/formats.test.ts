import { createPrivateKey, createPublicKey, generateKeyPairSync, sign, verify } from 'node:crypto'
import { inspect } from 'node:util'
import {
  exportKey,
  formatPeerId,
  generateKey,
  importKey,
  publicKeyFromPeerId,
  publicKeyFromProtobuf,
  signMessage,
  verifyMessage,
} from '@hashloom/keys'
import { describe, expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import * as portable from '../src/ed25519.ts'
import * as native from '../src/node/ed25519.ts'

const message = seededBytes(50)
const invalid = { code: 'ERR_INVALID' }
const theirs = {
  ed25519: generateKeyPairSync('ed25519').privateKey,
  secp256k1: generateKeyPairSync('ec', { namedCurve: 'secp256k1' }).privateKey,
  ecdsa: generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey,
  rsa: generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey,
}

describe.each(['ed25519', 'secp256k1', 'ecdsa', 'rsa'])('%s', (type) => {
  const isHashed = type === 'rsa' || type === 'ecdsa'
  const digest = type === 'ed25519' ? null : 'sha256'
  const pem = theirs[type].export({ type: 'pkcs8', format: 'pem' })

  test('node:crypto loads an exported key, plain or encrypted, and accepts its signatures', async () => {
    const key = await generateKey({ type })
    for (const passphrase of [undefined, 'pässword']) {
      const loaded = createPrivateKey({ key: await exportKey(key, { format: 'pem', passphrase }), passphrase })
      expect(verify(digest, message, createPublicKey(loaded), await key.sign(message))).toBe(true)
    }
    expect((await importKey(await exportKey(key))).id).toBe(key.id)
  })

  test('a key from node:crypto is imported, and exported the same', async () => {
    const key = await importKey(`\ufeff${pem.replaceAll('\n', '\r\n')}`)
    expect(key.type).toBe(type)
    expect(new TextDecoder().decode(await exportKey(key, { format: 'pem' }))).toBe(pem)
    if (type !== 'secp256k1')
      expect(await key.publicKey.verify(message, sign(digest, message, theirs[type]))).toBe(true)
    if (type !== 'ed25519') {
      const traditional = theirs[type].export({ type: type === 'rsa' ? 'pkcs1' : 'sec1', format: 'pem' })
      expect((await importKey(traditional)).id).toBe(key.id)
    }
    const encrypted = theirs[type].export({ type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'p' })
    expect((await importKey(encrypted, { passphrase: 'p' })).id).toBe(key.id)
    await expect(importKey(encrypted)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
    await expect(importKey(encrypted, { passphrase: 'q' })).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  })

  test('a message is verified by peer id, or by the key if the id is a hash', async () => {
    const key = await importKey(pem)
    const signature = await signMessage(key, 'hello')
    const signer = isHashed ? publicKeyFromProtobuf(key.publicKey.toProtobuf()) : formatPeerId(key.id, 'k')
    expect(await verifyMessage(signer, 'hello', signature)).toBe(true)
    expect(await verifyMessage(signer, 'hullo', signature)).toBe(false)
    expect(await verifyMessage(signer, 'hello', signature.subarray(1))).toBe(false)
    expect(publicKeyFromPeerId(key.id)?.id).toBe(isHashed ? undefined : key.id)
  })

  test('a key that is cut short, or only public, is refused', async () => {
    const key = await importKey(pem)
    const protobuf = key.toProtobuf()
    for (let length = 0; length < protobuf.length; length += 7) {
      await expect(importKey(protobuf.subarray(0, length))).rejects.toMatchObject(invalid)
    }
    await expect(importKey(pem.replace(/\n.{8}/, '\n'))).rejects.toMatchObject(invalid)
    await expect(importKey(key.publicKey.toProtobuf())).rejects.toMatchObject(invalid)
  })
})

test.each([256, 384, 521])('an ECDSA key of %i bits has the files and signatures of node:crypto', async (size) => {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: `P-${size}` })
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' })
  const key = await importKey(pem)
  expect(new TextDecoder().decode(await exportKey(key, { format: 'pem' }))).toBe(pem)
  expect(Buffer.from(key.toRaw())).toEqual(privateKey.export({ type: 'sec1', format: 'der' }))
  expect(Buffer.from(key.publicKey.raw)).toEqual(publicKey.export({ type: 'spki', format: 'der' }))
  expect(verify('sha256', message, publicKey, await key.sign(message))).toBe(true)
  expect(await key.publicKey.verify(message, sign('sha256', message, privateKey))).toBe(true)
  expect(await key.publicKey.verify(message, message)).toBe(false)
  expect((await generateKey({ type: 'ecdsa', size })).publicKey.raw.length).toBe(key.publicKey.raw.length)
})

test('other curves, small RSA keys and other files are refused', async () => {
  const others = [
    generateKeyPairSync('ec', { namedCurve: 'brainpoolP256r1' }),
    generateKeyPairSync('rsa', { modulusLength: 1024 }),
  ]
  const files = others.map(({ privateKey }) => privateKey.export({ type: 'pkcs8', format: 'pem' }))
  for (const file of [...files, 'hello', '{"Identity":{}}', '{', 7]) {
    await expect(importKey(file)).rejects.toMatchObject(invalid)
  }
  await expect(generateKey({ type: 'dsa' })).rejects.toMatchObject(invalid)
})

test('both Ed25519 implementations give the same bytes', () => {
  for (let label = 0; label < 10; label++) {
    const seed = seededBytes(32, label)
    const signature = native.sign(message, seed)
    expect([portable.publicKey(seed), portable.sign(message, seed)]).toEqual([native.publicKey(seed), signature])
    expect(portable.verify(message, signature, native.publicKey(seed))).toBe(true)
    expect(portable.verify(seed, signature, native.publicKey(seed))).toBe(false)
  }
})

test('printing a key does not reveal it', async () => {
  const key = await generateKey()
  expect(inspect(key, { depth: 9, breakLength: Infinity, compact: true })).not.toContain(key.toRaw().join(', '))
})

test('peer ids convert between bases as in Kubo', () => {
  const id = '12D3KooWEBWu5CjUzzR5cKVXmggM6zoKKv6hK46npeyBThZoJkMK'
  const name = 'k51qzi5uqu5dhsrzmi1a77lyaerf2y1th35fl3a4sg4ct5unss3d911f9s4bou'
  expect([formatPeerId(id, 'base36'), formatPeerId(`/ipns/${name}`)]).toEqual([name, id])
  for (const bad of ['', 'self', id.slice(0, -1), 'bafkqaaa']) expect(() => formatPeerId(bad)).toThrow(/not a peer id/)
})

test('a key file of many small items is refused', async () => {
  const der = Buffer.concat([Buffer.from('3083100000', 'hex'), Buffer.alloc(2 ** 20, '0500', 'hex')])
  const pem = `-----BEGIN PRIVATE KEY-----\n${der.toString('base64')}\n-----END PRIVATE KEY-----`
  await expect(importKey(pem)).rejects.toMatchObject(invalid)
})

test('half a surrogate pair is not signed, verified or made a passphrase, but still opens what it encrypted', async () => {
  const key = await generateKey()
  const refused = { ...invalid, message: expect.stringContaining('half a surrogate pair') }
  await expect(signMessage(key, 'a\ud800')).rejects.toMatchObject(refused)
  await expect(verifyMessage(key.id, 'a\ud800', await signMessage(key, 'a\ufffd'))).rejects.toMatchObject(refused)
  await expect(exportKey(key, { passphrase: 'a\ud800' })).rejects.toMatchObject(refused)
  const pem = theirs.ed25519.export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'a\ud800' })
  expect((await importKey(pem, { passphrase: 'a\ud800' })).type).toBe('ed25519')
})
