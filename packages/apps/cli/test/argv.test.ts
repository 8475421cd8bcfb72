import { expect, test } from 'vitest'
import { parseArgv } from '../src/argv.ts'
import { helpFor } from '../src/help.ts'
import { progressLine } from '../src/progress.ts'
import { cliRegistry } from '../src/registry.ts'

const registry = cliRegistry()
const parse = (line) => parseArgv(line.split(' '), registry)

test.each([
  ['add -rwQ a', 'add', ['a'], { recursive: true, 'wrap-with-directory': true, quieter: true }],
  ['add a -s size-1 b', 'add', ['a', 'b'], { chunker: 'size-1' }],
  ['add -qssize-1 -', 'add', ['-'], { quiet: true, chunker: 'size-1' }],
  ['add -s=size-1 --pin=false', 'add', [], { chunker: 'size-1', pin: false }],
  ['add --pin false', 'add', ['false'], { pin: true }],
  ['add --mode 0644 --ignore a=b --ignore=', 'add', [], { mode: 0o644, ignore: ['a=b', ''] }],
  ['add -- -r --help', 'add', ['-r', '--help'], {}],
  ['--repo-dir x block --enc json put --mhlen -1', 'block put', [], { 'repo-dir': 'x', encoding: 'json', mhlen: -1 }],
  ['files -f=false mkdir /a', 'files mkdir', ['/a'], { flush: false }],
  ['config Key show', 'config', ['Key', 'show'], {}],
  ['init -p test,server', 'init', [], { profile: ['test', 'server'] }],
  ['help pin add', 'pin add', [], { help: true }],
  ['--version', 'version', [], {}],
])('%s', async (line, name, words, options) => {
  const { command: _, ...parsed } = await parse(line)
  expect(parsed).toEqual({ name, words, options })
})

test.each([
  ['dad', 'unknown command "dad"; did you mean "add" or "dag"?'],
  ['block ptu', 'unknown command "block ptu"; did you mean "block put"?'],
  ['frobnicate', `unknown command "frobnicate"; see 'hashloom --help'`],
  ['constructor', 'unknown command "constructor"'],
  ['add --recursve', 'unknown option "recursve"; did you mean --recursive?'],
  ['add -rZ', `unknown option "Z"; see 'hashloom add --help'`],
  ['version -n deps', `'version deps' has no option "number"`],
  ['add --chunker', 'missing argument for option "chunker"'],
  ['add --pin=maybe', 'option "pin" takes true or false, not "maybe"'],
  ['add -q --quiet', 'multiple values for option "quiet"'],
])('%s is refused', (line, message) => expect(parse(line)).rejects.toThrow(message))

test('every command has help that names its options', async () => {
  for (const [name, { summary, options = {} }] of await registry.all()) {
    const help = await helpFor(name, registry)
    expect(help).toContain(summary)
    for (const [option, { refused }] of Object.entries(options)) if (!refused) expect(help).toContain(`-${option}`)
  }
})

test('a progress line fits the terminal', () => {
  const moment = { done: 2 ** 28, total: 2 ** 30, unit: undefined, seconds: 2 }
  expect(progressLine({ ...moment, width: 68 })).toBe('[===         ]  25%  256 MiB of 1.0 GiB  128 MiB/s  0:06 left')
  expect(progressLine({ ...moment, width: 20 })).toHaveLength(20)
  expect(progressLine({ done: 30, total: undefined, unit: 'rows', seconds: 3, width: 79 })).toBe('30 rows  10 rows/s')
})

test('object patch takes its root before or after the subcommand', async () => {
  const expected = { name: 'object patch add-link', words: ['root', 'rm-link', 'ref'], options: { create: true } }
  expect(await parse('object patch root add-link --create rm-link ref')).toMatchObject(expected)
  expect(await parse('object patch add-link --create root rm-link ref')).toMatchObject(expected)
  await expect(parse('object patch add-lnik root name')).rejects.toThrow('did you mean "object patch add-link"')
})
