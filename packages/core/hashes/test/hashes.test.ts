import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { createHasher, findHasher, identity, sha256, verifyBlock } from '../src/index.ts'
import * as native from '../src/node/platform.ts'
import * as portable from '../src/platform.ts'

const hello = new TextEncoder().encode('hello')

// From Kubo 0.40.1: `printf hello | ipfs add -Qn --cid-version=1 --hash=NAME`.
test.each([
  ['sha1', 'bafkrcffk6tdb3xgf5crnvpw6b45uqlgzv2uugti'],
  ['sha2-256', 'bafkreibm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa7u5bf44yegnrjhc4yeq'],
  [
    'sha2-512',
    'bafkrgqe3ohjcjplc6n4f3fwunlj6upltggn7xqujbsvnvyw764srszz4u4rshq6ztos4chl4plgg4ffyyxnayrtdi5oc4xb2332g645433aeg',
  ],
  ['sha3-224', 'bafkrohfyp6emojyc77yxjdsyxb7jcqnefqg35xbju6glbvffzwaq'],
  ['sha3-256', 'bafkrmibthc7gst2qyxztrakjq3g7a2dekouirocpijgxskxuxeqchghtsi'],
  ['sha3-384', 'bafkrkmdsblvbcam66bseb67qlwd2ujdibiqvhxzza6zdmmphc56omih2cmyp6b6a7xpokruzutb64dxj3cdq'],
  [
    'sha3-512',
    'bafkriqdv2ut4g2hs57uer3hwwbz2gz3hqaeal2po6kyyk7k7tbhqg3vw36er25pxfwnrkriyyhgvra2sq3i5vgry325d32mlljj6l3lyvbexm',
  ],
  [
    'shake-256',
    'bafkrsqasgqdvvzfb45zrntznqaajormbunb3t254u7r5dw4dhfgdb4rbmjxvstspbxtdsarutjpkk6ascmqvqe4rt6jkjwdncj2gny6qp2f6g',
  ],
  ['keccak-256', 'bafkrwia4rl7zkbufylwuxqyxj42hekd3k3mvc644ssasomm2bgt2g3pkza'],
  [
    'keccak-512',
    'bafkr2qcs7kagmlteyeupqoe4t2tmopkmai3iabf7irrusgia2enkvxfdtvd54gybgypsa7crft5ht4hzfqzzlrt766ji4p244pr4quvtsl4xm',
  ],
  ['blake2b-160', 'bafkzjzaccs2vghdqg7ygzhzji4jsu2txeawdbdujhe'],
  ['blake2b-256', 'bafk2bzaceaze3tycpxkkgcutfrcb6ns2exugwfz556slrzmjjasti4nydnzm6'],
  ['blake2b-384', 'bafk3bzacgcc7delqxzkb453u3imxyewoswnzdiuawlzd4mit2zryumzvkb7nolo4gd4berg35h5i2gk4eo6ow7q'],
  [
    'blake2b-512',
    'bafk4bzacidsm7i42hu334mofsye6qb4xa6m4vjukdg72ufitl4lfbbpadva2mw5b4gyunlvwxuajfne6vqquyeb4z6r2gzmvjo56kl3uukzwedeu',
  ],
  ['blake2s-256', 'bafk6bzaceamsco5mywg643n54phltjd4xmzqwpmg7dgkrgl6waf6ivxridfck'],
  ['blake3', 'bafkr4ihkr4ld3m4gqkjf4reryxsy2s5tkbxprqkow6fin2iiyvreuzzab4'],
  ['dbl-sha2-256', 'bafkvmievsxe57eahkfeowbugans56m2yjn23754cuuimntkiqosbtaz5ka'],
  ['identity', 'bafkqablimvwgy3y'],
])("%s gives Kubo's CID", async (name, text) => {
  const cid = CID.parse(text)
  expect(CID.createV1(0x55, await findHasher(name).digest(hello))).toEqual(cid)
  expect(findHasher(cid.multihash.code).name).toBe(name)
  await verifyBlock({ cid, bytes: hello })
  await expect(verifyBlock({ cid, bytes: hello.subarray(1) })).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})

// From `printf hello | ipfs block put --mhtype=NAME --mhlen=LENGTH`.
test.each([
  ['sha2-256', 20, 'bafkrefbm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa'],
  ['sha2-512', 32, 'bafkrgie3ohjcjplc6n4f3fwunlj6upltggn7xqujbsvnvyw764srszz4u4'],
  ['blake3', 20, 'bafkr4fhkr4ld3m4gqkjf4reryxsy2s5tkbxprqi'],
  [
    'blake3',
    64,
    'bafkr4qhkr4ld3m4gqkjf4reryxsy2s5tkbxprqkow6fin2iiyvreuzzab7uzeqc7bv4fwwm2fyzyp5wtjua7vth6wix3nf7ph7ktkqjedizyy',
  ],
])('a %s digest of %i bytes is checked', async (_name, _length, text) => {
  const cid = CID.parse(text)
  await verifyBlock({ cid, bytes: hello })
  await expect(verifyBlock({ cid, bytes: hello.subarray(1) })).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})

test('a digest that is too short to trust, or the start of an identity digest, is refused', async () => {
  const { digest } = await sha256.digest(hello)
  for (const length of [0, 19]) {
    const cid = CID.createV1(0x55, create(sha256.code, digest.subarray(0, length)))
    await expect(verifyBlock({ cid, bytes: hello })).rejects.toThrow('cannot be trusted')
  }
  const bytes = seededBytes(40)
  const cid = CID.createV1(0x55, await identity.digest(bytes.subarray(0, 30)))
  await expect(verifyBlock({ cid, bytes })).rejects.toThrow('does not match')
})

test.each([
  ['sha2-256', portable.sha256, native.sha256],
  ['sha2-512', portable.sha512, native.sha512],
  ['sha3-256', portable.sha3, native.sha3],
])('the portable %s equals the native one', async (_name, slow, fast) => {
  for (const length of [0, 1, 1023, 1024, 70_000]) {
    const bytes = seededBytes(length + 3).subarray(3)
    expect([...(await slow(bytes))]).toEqual([...(await fast(bytes))])
  }
})

test('the digest from another thread equals the one made in place', async () => {
  const bytes = seededBytes(300_000).subarray(5)
  expect(await sha256.digestInBackground!(bytes)).toEqual(await portable.sha256Hasher.digest(bytes))
  expect(await sha256.digest(bytes)).toEqual(await portable.sha256Hasher.digest(bytes))
})

test("a user's own hasher comes first, and an unknown one is named", () => {
  const own = createHasher('length', 0x300001, (bytes) => Uint8Array.of(bytes.length))
  expect(findHasher('length', [own])).toBe(own)
  expect(() => findHasher('md5')).toThrow('"md5"')
  expect(() => findHasher(0x300001)).toThrow('0x300001')
})
