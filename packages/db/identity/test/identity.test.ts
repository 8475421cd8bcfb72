import { createDecipheriv, createPublicKey, hkdfSync, pbkdf2Sync, verify } from 'node:crypto'
import { memoryBlockstore } from '@hashloom/blockstore'
import { encodeValue } from '@hashloom/entry'
import { createIdentity, didKeyProvider, didKeyVerifier, identityResolver, passwordCipher } from '@hashloom/identity'
import { base58btc } from 'multiformats/bases/base58'
import { describe, expect, test } from 'vitest'
import { hexBytes, identityRecords, vectorIdentity } from '#testing/orbitdb-vectors.ts'
import { seededBytes } from '#testing/random.ts'

const resolver = (providers?) => identityResolver(memoryBlockstore(), { identityProviders: providers })
const claimOf = ({ id, type, publicKey, signatures }) => ({ id, type, publicKey, signatures })

test.each(identityRecords())("$name has OrbitDB's identity block", async (record) => {
  const identity = await vectorIdentity(record)
  expect(identity).toMatchObject({ ...record.identity, hash: record.hash, bytes: hexBytes(record.bytes) })
  expect(await resolver().add(identity.bytes)).toMatchObject(record.identity)
})

test("derived keys are OpenSSL's HKDF of the signing key and of the root key", async () => {
  const [rootKey, signingKey] = [seededBytes(32, 1), seededBytes(32, 2)]
  const { derive, deriveFromRoot } = await (await createIdentity({ rootKey, signingKey })).secrets()
  const expected = (key, purpose) => new Uint8Array(hkdfSync('sha256', key, '', `hashloom ${purpose}`, 32))
  for (const purpose of ['exchange key', 'clé']) {
    expect(derive(purpose)).toEqual(expected(signingKey, purpose))
    expect(deriveFromRoot(purpose)).toEqual(expected(rootKey, purpose))
  }
})

test('an identity that is changed in any field is refused', async () => {
  const [alice, bob] = [claimOf(await vectorIdentity('alice')), claimOf(await vectorIdentity('bob'))]
  const forged = await createIdentity({
    provider: { type: 'publickey', getId: () => alice.id, signIdentity: () => '00', verifyIdentity: () => true },
  })
  const claims = [
    { ...alice, id: bob.id },
    { ...alice, publicKey: bob.publicKey },
    { ...alice, signatures: { ...alice.signatures, publicKey: bob.signatures.publicKey } },
    { ...alice, signatures: { ...alice.signatures, publicKey: alice.signatures.publicKey.toUpperCase() } },
    { ...alice, signatures: { ...alice.signatures, extra: 1 } },
    { ...alice, extra: 1 },
    { ...alice, id: 1 },
    claimOf(forged),
    null,
  ]
  for (const claim of claims) {
    await expect(resolver().add(encodeValue(claim))).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  }
})

test('an identity is read from the store once, and an absent one is not found', async () => {
  const [identity, blocks] = [await createIdentity(), memoryBlockstore()]
  const identities = identityResolver(blocks)
  await expect(identities.get(identity.hash)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await blocks.putMany([identity])
  await identities.get(identity.hash)
  await blocks.delete(identity.cid)
  expect((await identities.get(identity.hash)).id).toBe(identity.id)
})

test('a block under the wrong hash, an oversized identity and a provider that throws are each refused', async () => {
  const [alice, bob] = [await vectorIdentity('alice'), await vectorIdentity('bob')]
  await expect(identityResolver({ get: async () => bob.bytes }).get(alice.hash)).rejects.toThrow('has another hash')
  const oversized = encodeValue({ ...claimOf(alice), type: 'x'.repeat(70_000) })
  await expect(resolver().add(oversized)).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  const failing = { type: 'publickey', verifyIdentity: () => Promise.reject(new Error('offline')) }
  await expect(resolver([failing]).add(alice.bytes)).rejects.toThrow('could not be verified: offline')
  const vague = { type: 'publickey', verifyIdentity: () => 'yes' }
  await expect(resolver([vague]).add(alice.bytes)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})

test('an identity is not made from two roots, a bad key, or text with half a surrogate pair', async () => {
  const provider = didKeyProvider(seededBytes(32))
  const bad = [
    { provider, rootKey: seededBytes(32) },
    { signingKey: new Uint8Array(32) },
    { rootKey: seededBytes(31) },
    { provider: { ...provider, getId: () => 'a\ud800' } },
    { provider: { ...provider, type: 'a\ud800' } },
  ]
  for (const options of bad) await expect(createIdentity(options)).rejects.toMatchObject({ code: 'ERR_INVALID' })
})

describe('did:key', () => {
  test('the id is that of the did:key test vector, and the signature is a JWS by its key', async () => {
    const identity = await createIdentity({ provider: didKeyProvider(new Uint8Array(32)) })
    expect(identity.id).toBe('did:key:z6MkiTBz1ymuepAQ4HEHYSF1H8quG5GLVVQR3djdX3mDooWp')
    const [header, signature] = identity.signatures.publicKey.split('..')
    const payload = Buffer.from(identity.publicKey + identity.signatures.id, 'hex').toString('base64url')
    const x = Buffer.from(base58btc.decode(identity.id.slice(8)).subarray(2)).toString('base64url')
    const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } })
    expect(verify(null, Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, 'base64url'))).toBe(true)
    expect((await resolver([didKeyVerifier]).add(identity.bytes)).type).toBe('did')
    await expect(resolver().add(identity.bytes)).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED' })
  })

  test("one key cannot sign for another's id", async () => {
    const [own, other] = [1, 2].map((label) => didKeyProvider(seededBytes(32, label)))
    const provider = { ...own, getId: other.getId }
    await expect(createIdentity({ provider })).rejects.toThrow(/refuses its own signature/)
  })
})

describe('passwordCipher', () => {
  const plain = seededBytes(100)

  test('takes a fresh nonce for each message, and notices any change', async () => {
    const [writer, reader] = [passwordCipher('secret'), passwordCipher('secret')]
    const messages = await Promise.all(Array.from({ length: 50 }, () => writer.encrypt(plain)))
    expect(new Set(messages.map((bytes) => bytes.subarray(16, 28).join())).size).toBe(50)
    for (const bytes of messages) expect(await reader.decrypt(bytes)).toEqual(plain)
    const [first] = messages
    for (const bytes of [...[0, 20, 50, 143].map((at) => first.with(at, first[at] ^ 1)), first.subarray(0, 40)]) {
      await expect(reader.decrypt(bytes)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
    }
  })

  test('a password or a context with half a surrogate pair is refused, and its text is not shown', async () => {
    expect(() => passwordCipher('hunter\ud800')).toThrow(
      /^the password has half a surrogate pair at index 6(?!.*hunter)/,
    )
    await expect(passwordCipher('a').keyedHash('\udc00')).rejects.toMatchObject({ code: 'ERR_INVALID' })
  })

  test('a password is its UTF-8, is copied, and is not empty', async () => {
    const bytes = new TextEncoder().encode('pässword')
    const cipher = passwordCipher(bytes)
    bytes.fill(0)
    expect(await passwordCipher('pässword').decrypt(await cipher.encrypt(plain))).toEqual(plain)
    for (const bad of ['', new Uint8Array(), undefined, 5]) expect(() => passwordCipher(bad)).toThrow('is not empty')
  })

  test("a message is salt, nonce and AES-128-GCM under PBKDF2, as Node's own code reads it", async () => {
    const message = await passwordCipher('secret').encrypt(plain)
    const key = pbkdf2Sync('secret', message.subarray(0, 16), 32_767, 16, 'sha256')
    const reader = createDecipheriv('aes-128-gcm', key, message.subarray(16, 28)).setAuthTag(message.subarray(-16))
    expect(Buffer.concat([reader.update(message.subarray(28, -16)), reader.final()])).toEqual(Buffer.from(plain))
  })

  test('the keyed hash depends on password, context and input alone', async () => {
    const hash = async (password, context, input) => (await passwordCipher(password).keyedHash(context))(input).join()
    expect(await hash('a', 'x', plain)).toBe(await hash('a', 'x', plain))
    const all = [hash('a', 'x', plain), hash('b', 'x', plain), hash('a', 'y', plain), hash('a', 'x', plain.subarray(1))]
    expect(new Set(await Promise.all(all)).size).toBe(4)
  })
})
