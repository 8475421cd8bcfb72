import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseContentPath } from '@hashloom/dag/paths'
import { parseDenylist } from '@hashloom/denylist'
import { openDenylists } from '@hashloom/denylist/node'
import { describe, expect, onTestFinished, test } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'

async function denies(denylist, text) {
  const path = parseContentPath(text)
  try {
    await denylist.check(path.namespace === 'ipns' ? path.name : path.cid, path.segments)
    return false
  } catch (error) {
    expect(error.code).toBe('ERR_BLOCKED')
    return true
  }
}

const A = 'QmesfgDQ3q6prBy2Kg2gKbW4MAGuWiRP2DVuGA5MZSERLo'
const B = 'QmUboz9UsQBDeS6Tug1U8jgoFkgYxyYood9NDyVURAY9pK'
const LEGACY = 'bafybeiefwqslmf6zyyrxodaxx4vwqircuxpza5ri45ws3y5a62ypxti42e'
const BLAKE3 = 'bafyb4ieqht3b2rssdmc7sjv2cy2gfdilxkfh7623nvndziyqnawkmo266a'
const KEY = 'k51qzi5uqu5dhmzyv3zac033i7rl9hkgczxyl81lwoukda2htteop7d3x0y1mf'

// The hashes, and what they stand for, are the examples of IPIP-383.
test.each([
  [`/ipfs/${A}`, [A, 'bafkreihvvulpp4evxj7x7armbqcyg6uezzuig6jp3lktpbovlqfkuqeuoq'], [`${A}/a`, B, `/ipns/${A}`]],
  [`/ipfs/${A}/a/b/`, [`${A}/a/b`], [A, `${A}/a`, `${A}/a/b/c`, `${A}/a/bc`]],
  [`/ipfs/${A}/*`, [A, `${A}/a/b`], [B]],
  [`/ipfs/${A}/ab*`, [`${A}/ab`, `${A}/abc`, `${A}/ab/c`], [A, `${A}/a`]],
  [`/ipfs/${A}/ab/*`, [`${A}/ab`, `${A}/abc`, `${A}/ab/c`], [A, `${A}/a`]],
  [`/ipfs/${A}/a%20%C3%A9%2A hint:x`, [`${A}/a é*`], [`${A}/a éx`]],
  [`/ipfs/${A}/a*\n!/ipfs/${A}/ab\n!/ipfs/${A}/ac*\n/ipfs/${A}/acd`, [`${A}/a`, `${A}/acd`], [`${A}/ab`, `${A}/ace`]],
  ['/ipns/Domain.example', ['/ipns/domain.example', '/ipns/DOMAIN.example.'], ['/ipns/a.domain.example']],
  ['/ipns/domain.example/path', ['/ipns/domain.example/path'], ['/ipns/domain.example']],
  [`/ipns/${KEY}`, [`/ipns/${KEY}`, '/ipns/12D3KooWDkNqEJNmreF3NYYFK1ws7Ra2fuW6cHBTu567SPV3LdYA'], ['/ipns/nonsense']],
  [
    '//QmX9dhRcQcKUw3Ws8485T5a9dtjrSCQaUAHnG4iK9i4ceM',
    ['QmVTF1yEejXd9iMgoRTFDxBv7HAz9kuZcQNBzHrceuK9HR', 'bafybeidjwik6im54nrpfg7osdvmx7zojl5oaxqel5cmsz46iuelwf5acja'],
    [A],
  ],
  ['//gW813G35CnLsy7gRYYHuf63hrz71U1xoLFDVeV7actx6oX', [`${BLAKE3}/path`], [BLAKE3, `${BLAKE3}/path2`]],
  ['//d9d295bde21f422d471a90f2a37ec53049fdf3e5fa3ee2e8f20e10003da429e7', [LEGACY], [`${LEGACY}/path`]],
  ['//3f8b9febd851873b3774b937cce126910699ceac56e72e64b866f8e258d09572', [`${LEGACY}/path`], [LEGACY]],
  [
    '//c555c4de78827ba42527dd3dc5398db38d6c0a8c345a88e0158b2d100f317e50',
    ['/ipns/bad-domain-name.tld'],
    ['/ipns/a.tld'],
  ],
  [`//d9d295bde21f422d471a90f2a37ec53049fdf3e5fa3ee2e8f20e10003da429e7\n!/ipfs/${LEGACY}`, [], [LEGACY]],
  ['/ipfs/QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn', [], ['QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn']],
  ['/ipfs/bafkqaaa', [], ['bafkqaaa']],
  [`version: 1\nname: "a # b"\nhints:\n  a: b\n---\n# comment\n\n/ipfs/${A}`, [A], [B]],
])('%s', async (text, denied, allowed) => {
  const denylist = await parseDenylist(text)
  for (const path of [...denied, ...allowed])
    expect([path, await denies(denylist, path)]).toEqual([path, denied.includes(path)])
})

test.each([
  [`version: 2\n---\n/ipfs/${A}`, /version 2/],
  [`a: [\n---\n/ipfs/${A}`, /not YAML/],
  [`/ipfs/${B}\n---\n/ipfs/${A}`, /no header/],
  [`# a\r\n\r\n${A}`, /line 3: "Qm\w+" is no rule/],
  [`/ipfs/${A.slice(0, -2)}`, /line 1/],
  ['//abc', /line 1/],
])('%j is refused', async (text, message) => {
  await expect(parseDenylist(text)).rejects.toThrow(message)
})

describe('folders', () => {
  async function open(...folders) {
    const problems = []
    const denylist = await openDenylists(folders, { onProblem: ({ message }) => problems.push(message), interval: 5 })
    onTestFinished(() => denylist.close())
    return { denylist, problems }
  }

  test.each([
    ['a byte order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16, as PowerShell writes', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['a comment in Windows-1252', (text) => Buffer.from(text.replace('#', '# é'), 'latin1')],
    ['indents and trailing blanks', (text) => text.replaceAll('/ipfs', '  /ipfs').replaceAll('\n', ' \n')],
  ])('a file with %s reads the same', async (_, save) => {
    const folder = temporaryDirectory()
    writeFileSync(join(folder, 'a.deny'), save(`version: 1\n---\n/ipfs/${A}\n#\n/ipfs/${B}\n`))
    const { denylist, problems } = await open(folder)
    expect([await denies(denylist, A), await denies(denylist, B), problems]).toEqual([true, true, []])
  })

  test('changes count, a later file overrides, and a file that breaks keeps its rules', async () => {
    const folder = join(temporaryDirectory(), 'later')
    const { denylist, problems } = await open(folder)
    const file = join(folder, 'a.deny')
    mkdirSync(folder)
    writeFileSync(file, `/ipfs/${A}\n`)
    await expect.poll(() => denies(denylist, A)).toBe(true)
    appendFileSync(file, `slip\n/ipfs/${B}\n`)
    await expect.poll(() => denies(denylist, B)).toBe(true)
    expect(problems).toEqual([expect.stringMatching(/a\.deny, line 2: "slip"/)])
    writeFileSync(join(folder, 'b.deny'), `!/ipfs/${B}\n`)
    await expect.poll(() => denies(denylist, B)).toBe(false)
    writeFileSync(file, 'version: 9\n---\n')
    await expect.poll(() => problems.at(-1)).toMatch(/version 9/)
    expect(await denies(denylist, A)).toBe(true)
    await expect(open(folder)).rejects.toThrow(/version 9/)
    rmSync(file)
    await expect.poll(() => denies(denylist, A)).toBe(false)
  })
})
