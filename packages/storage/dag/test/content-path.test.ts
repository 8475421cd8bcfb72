import { formatContentPath, parseCid, parseContentPath } from '@hashloom/dag'
import { immutablePath } from '@hashloom/dag/paths'
import { bases } from 'multiformats/basics'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'

const V0 = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'
const V1 = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

test.each([
  [V0, `/ipfs/${V0}`],
  [`${V1}/a//b/`, `/ipfs/${V1}/a/b`],
  [`/ipld/${V1}/Links/0`, `/ipld/${V1}/Links/0`],
  [`/ipfs/${V0}/a/./b/../c`, `/ipfs/${V0}/a/c`],
  [`/ipfs/${V0}/100%25?a#b`, `/ipfs/${V0}/100%25?a#b`],
  [`ipfs://${V0}/100%25%20x?a#b`, `/ipfs/${V0}/100% x`],
  [`IPFS://${V1}`, `/ipfs/${V1}`],
  ['ipns://example.com/a', '/ipns/example.com/a'],
  [`dweb:/ipfs/${V1}/%C3%A9`, `/ipfs/${V1}/é`],
  ['dweb://ipns/example.com', '/ipns/example.com'],
])('%s is the path %s', (text, expected) => {
  expect(formatContentPath(parseContentPath(text))).toBe(expected)
})

test.each([
  '',
  '/',
  '/ipfs/',
  '/ipns',
  'nonsense',
  `/other/${V0}`,
  `${V0.slice(0, -1)}`,
  `z${V0}`,
  `${V0}/..`,
  `ipfs://${V0}/%2e%2e/x`,
  `ipfs://${V0}/a%2Fb`,
  `ipfs://${V0}/%ff`,
  `https://example.com/ipfs/${V0}`,
  `z${'2'.repeat(1e6)}`,
  undefined,
  42,
])('bad path %# is refused', (text) => {
  expect(() => parseContentPath(text)).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
})

test('the limits on depth and on a name are exact', () => {
  const limit = expect.objectContaining({ code: 'ERR_LIMIT' })
  expect(parseContentPath(V0 + '/a'.repeat(1024)).segments).toHaveLength(1024)
  expect(() => parseContentPath(V0 + '/a'.repeat(1025))).toThrow(limit)
  expect(parseContentPath(`${V0}/${'é'.repeat(2048)}`).segments).toHaveLength(1)
  expect(() => parseContentPath(`${V0}/${'é'.repeat(2048)}a`)).toThrow(limit)
})

test('a CID is read in any common base, and prints in the usual one', () => {
  for (const name of ['base16', 'base32upper', 'base36', 'base58btc', 'base64url']) {
    expect(parseCid(CID.parse(V1).toString(bases[name])).toString()).toBe(V1)
  }
})

test('a name is replaced by its target, and the rest of the path follows', async () => {
  const path = await immutablePath('/ipns/example.com/b', { resolveName: async () => `/ipfs/${V0}/a` })
  expect(formatContentPath(path)).toBe(`/ipfs/${V0}/a/b`)
  await expect(immutablePath('/ipns/example.com')).rejects.toMatchObject({ code: 'ERR_INVALID' })
})
