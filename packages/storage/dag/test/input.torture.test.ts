import { valueLinks } from '@hashloom/cbor'
import { decodeBlock, encodeBlock, formatContentPath, linksOf, parseContentPath } from '@hashloom/dag'
import { HashloomError } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { mutantsOf } from '#testing/mutate.ts'

const V0 = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'
const V1 = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

/** Undefined for a coded error. Any other is thrown. */
function attempt(work) {
  try {
    return { value: work() }
  } catch (error) {
    if (error instanceof HashloomError) return undefined
    throw error
  }
}

test('a mutated path is refused with a coded error, or reads back the same', { timeout: 0 }, () => {
  const texts = [
    `${V0}/a/../b`,
    `/ipld/${V1}/0`,
    `ipfs://${V1}/%C3%A9/%2e?q#f`,
    'dweb:/ipns/example.com/a',
    'ipns://k51/./x',
  ]
  let accepted = 0
  for (const mutant of mutantsOf(
    texts.map((text) => Buffer.from(text)),
    mutations(5000),
  )) {
    const path = attempt(() => parseContentPath(Buffer.from(mutant).toString()))?.value
    if (path === undefined) continue
    accepted++
    const again = parseContentPath(formatContentPath(path))
    if (formatContentPath(again) !== formatContentPath(path) || again.segments.length !== path.segments.length)
      expect(again).toEqual(path)
  }
  expect(accepted).toBeGreaterThan(100)
})

test.each(['dag-cbor', 'dag-json', 'dag-pb'])(
  'whatever mutated %s decodes has the links of its value',
  { timeout: 0 },
  async (codec) => {
    const Hash = (await encodeBlock(1, { hash: 'identity' })).cid
    const pb = {
      Data: Uint8Array.of(1),
      Links: [
        { Hash, Name: 'a', Tsize: 300 },
        { Hash, Name: 'b' },
      ],
    }
    const { cid, bytes } = await encodeBlock(codec === 'dag-pb' ? pb : [pb, { '/': 1.5 }, null, Hash], { codec })
    const sorted = (cids) =>
      cids
        .map(({ bytes }) => bytes.join())
        .sort()
        .join(' ')
    let accepted = 0
    for (const mutant of mutantsOf([bytes], mutations(3000))) {
      const decoded = attempt(() => decodeBlock({ cid, bytes: mutant }))
      const links = attempt(() => linksOf({ cid, bytes: mutant }))
      if (decoded === undefined) continue
      accepted++
      // A link that a reader can follow and the collector cannot see would be lost.
      const expected = sorted(valueLinks(decoded.value))
      if (links === undefined || sorted(links.value) !== expected)
        expect([Buffer.from(mutant).toString('latin1'), links]).toBe(expected)
    }
    expect(accepted).toBeGreaterThan(20)
  },
)
