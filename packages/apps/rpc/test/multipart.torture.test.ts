import { HashloomError } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { seed, seededBytes } from '#testing/random.ts'
import { decodeEntries } from '../src/multipart/decode.ts'
import { form, part } from './server.ts'

const VALID = [
  form(part('a+b%C3%A9', 'one\r\n--Bx\r\n-')),
  form(part('d', '', { type: 'application/x-directory', name: 'file?mode=020000000755' }), part('d%2Ff', 'two')),
  form(part('l', 'target', { type: 'application/symlink', name: 'file?mtime=-5&mtime-nsecs=6' })),
].map(({ body }) => body)
const INSERTS = [
  '',
  '\r',
  '\n',
  '\r\n',
  '--',
  '\r\n--B',
  '"',
  '\\',
  ';',
  '=',
  '%',
  '%00',
  '%FF',
  '..',
  ':',
  ' ',
  '\xff',
  '9',
]

async function* halves(bytes, at) {
  yield bytes.subarray(0, at)
  yield bytes.subarray(at)
}

/** What a body gives, as text. */
async function outcome(bytes, at) {
  let seen = ''
  try {
    for await (const { path, target, content } of decodeEntries(halves(bytes, at), 'B')) {
      seen += `\0${path}\0${target}\0`
      if (content) for await (const chunk of content) seen += chunk.toString('latin1')
    }
    return seen
  } catch (error) {
    if (error instanceof HashloomError) return undefined
    throw new Error(`no code for ${JSON.stringify(bytes.toString('latin1'))}`, { cause: error })
  }
}

test('a mutated multipart body gives entries or a coded error, however it is split', { timeout: 0 }, async () => {
  const runs = mutations(5000)
  const random = new Uint16Array(seededBytes(runs * 16, `multipart ${seed}`).buffer)
  let [next, refused] = [0, 0]
  const below = (limit) => random[next++] % limit
  for (let run = 0; run < runs; run++) {
    let body = VALID[below(VALID.length)]
    for (let edits = 1 + (run % 2); edits > 0; edits--) {
      const at = below(body.length + 1)
      body = body.slice(0, at) + INSERTS[below(INSERTS.length)] + body.slice(at + below(4))
    }
    const bytes = Buffer.from(body, 'latin1')
    const split = await outcome(bytes, below(bytes.length + 1))
    if (split === undefined) refused++
    if (run % 10 === 0 && split !== (await outcome(bytes, 0)))
      expect.fail(`the split matters for ${JSON.stringify(body)}`)
  }
  expect(Math.min(refused, runs - refused)).toBeGreaterThan(runs / 10)
})
