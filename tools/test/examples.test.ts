import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { differences, examplesIn, instrument } from '#testing/examples.ts'

function check(program) {
  const { code, expected } = instrument(program)
  return differences(String(execFileSync(process.execPath, ['--input-type=module'], { input: code })), expected)
}

test('an example that prints something else, or never gets there, fails', () => {
  expect(check('console.log(1 + 1) // => 3\nif (false) console.log(1) // => 1')).toHaveLength(2)
})

test('an example may print in a loop, leave parts out, and print without saying what', () => {
  const program =
    "console.log('free')\nfor (const x of 'ab') console.log(x)\n// => a\n// => b\nconsole.log([1, 2, 3]) // => [ 1, … ]"
  expect(check(program)).toEqual([])
})

test('a continued block joins the program before it', () => {
  const { programs, transcripts } = examplesIn(
    '```js\na\n```\n\n```js continued\nb\n```\n```console\n$ x\ny\n$ z\n```\n',
  )
  expect(programs).toEqual([{ line: 1, code: 'a\nb\n' }])
  expect(transcripts[0].steps).toEqual([
    { command: 'x', output: 'y\n' },
    { command: 'z', output: '' },
  ])
})
