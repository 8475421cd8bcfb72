import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

const chat = [
  { from: 'ada', body: 'LOL, that works' },
  { from: 'bob', body: 'lol ada' },
  { from: 'ada', body: 'Good night' },
]
const jsonLines = (entries: object[]) => entries.map((entry) => `${JSON.stringify(entry)}\n`).join('')

test('the same records give one CID from any format, survive collection, and are found', async () => {
  const cli = temporaryCli()
  writeFileSync(
    join(cli.cwd, 'chat.csv'),
    `\ufeffChat of May\r\n\r\nfrom;body\r\n${chat.map(({ from, body }) => `${from};${body}\r\n`).join('')}`,
  )
  const fromCsv = await cli.run(['search', 'index', '--bucket-size=2', 'chat.csv'])
  expect(fromCsv.stderr).toMatch(/note: chat.csv, line 3: the table starts here/)
  const cid = String(fromCsv.stdout).trim()
  const first = String(
    (await cli.run(['search', 'index', '--bucket-size=2'], { input: JSON.stringify(chat.slice(0, 1)) })).stdout,
  ).trim()
  expect(
    String(
      (await cli.run(['search', 'index', `--append=${first}`], { input: jsonLines(chat.slice(1)) })).stdout,
    ).trim(),
  ).toBe(cid)

  await cli.text('repo', 'gc')
  expect(await cli.text('search', 'find', cid, 'from=ada', 'body=lol')).toBe(
    '0\t{"body":"LOL, that works","from":"ada"}',
  )
  expect(await cli.json('search', 'find', cid, '--reverse', '--limit=2', 'ada')).toEqual([
    { Index: 2, Element: chat[2] },
    { Index: 1, Element: chat[1] },
  ])
  await expect(cli.text('search', 'find', cid, 'form=ada')).rejects.toThrow(
    /no entry has the field "form"; the fields are "body", "from"/,
  )
})

test('bad input is named', async () => {
  const cli = temporaryCli()
  expect(await cli.run(['search', 'index'], { input: '{"a":1}\n{"a":}\n' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/line 2: this is not valid JSON/),
  })
  expect(await cli.run(['search', 'index'], { input: '{"a":1}\n{"a":1e999}\n' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/line 2: .*Infinity/),
  })
  await expect(cli.text('search', 'find', 'bafkqaaa', 'word')).rejects.toThrow(/bafkqaaa is not a search log/)
})
