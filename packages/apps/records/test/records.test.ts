import { type ReadRecordsOptions, type RecordSource, readRecords } from '@hashloom/records'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const values = async (source: RecordSource, options?: ReadRecordsOptions) =>
  (await collect(readRecords(source, options))).map(({ value }) => value)

async function notes(source: RecordSource) {
  const heard: string[] = []
  await values(source, { format: 'csv', onNote: (note) => heard.push(note) })
  return heard.join('\n')
}

const people = [
  { id: 1, name: 'Jürgen “J”', amount: 1234.5, note: 'a, b; "c"', ok: true },
  { id: 2, name: 'Zoë', amount: null, note: 'two\nlines', ok: false },
  { id: 3, name: 'Bob', amount: -3, note: '', ok: false },
]
const table = (separator: string, amount = '1234.5') =>
  [
    ['id', 'name', 'amount', 'note', 'ok'],
    ['1', 'Jürgen “J”', amount, '"a, b; ""c"""', 'true'],
    ['2', 'Zoë', '', '"two\nlines"', 'FALSE'],
    ['3', 'Bob', '-3', '', 'false'],
  ].map((row) => row.join(separator))
const csv = `${table(',').join('\n')}\n`
const jsonLines = `${people.map((person) => JSON.stringify(person)).join('\n')}\n`
const array = JSON.stringify(people, null, 2)

describe.each([
  ['a.csv', csv],
  ['a.jsonl', jsonLines],
  ['a.json', array],
])('%s', (name, text) => {
  test.each<[string, RecordSource]>([
    ['as it is', text],
    ['with a byte order mark', `\ufeff${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with CR CR LF', text.replaceAll('\n', '\r\r\n')],
    ['with no last line end', text.trimEnd()],
    ['between blank lines', `\n \n${text}\n\n  \n`],
    ['in a code fence', `\`\`\`text\n${text}\n\`\`\``],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in UTF-16 with no mark', Buffer.from(text, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1')],
    ['a byte at a time', [...Buffer.from(text)].map((byte) => Uint8Array.of(byte))],
  ])('%s', async (_, source) => expect(await values(source, { name })).toEqual(people))

  test('is recognised with no name', async () => expect(await values(text)).toEqual(people))
})

test.each([
  ['semicolons and a decimal comma', table(';', '1.234,5').join('\n')],
  ['thousands commas', table(',', '"1,234.5"').join('\n')],
  ['tabs', table('\t').join('\n')],
  ['spaces around separators', table(' , ').join('\n')],
  ['a sep= line', `sep=|\n${table('|').join('\n')}`],
  ['a title', `People, as of May\n\n${csv}`],
  ['a title that a spreadsheet padded', `People;;;;\n;;;;\n${table(';').join('\n')}`],
  ['details of the export', `Exported:,today,by me\nRows:,3\n\n${csv}`],
  ['blank rows', table(',').join('\n,,,,\n\n')],
  ['a separator at the end of each row', `${table(',').join(',\n')},`],
  ['an empty first column', `,${table(',').join('\n,')}`],
  [
    'two files joined',
    `${table(',').slice(0, 2).join('\n')}\n\ufeff${table(',')
      .filter((_, row) => row !== 1)
      .join('\n')}`,
  ],
])('CSV with %s', async (_, text) => expect(await values(text, { name: 'A.CSV' })).toEqual(people))

test('cells become numbers only where nothing is lost or guessed', async () => {
  const text = 'zip;card;odd;mixed;__proto__\n01234;1234567890123456;1.234;1;x\n12345;1;2;2;y\n5;2;3;n/a;z\n'
  const rows = (await values(text)) as object[]
  expect(rows.map((row) => Object.values(row))).toEqual([
    ['01234', '1234567890123456', '1.234', 1, 'x'],
    ['12345', '1', '2', 2, 'y'],
    ['5', '2', '3', 'n/a', 'z'],
  ])
  expect(await notes(text)).toMatch(/line 2: column "odd" is read as text.*\nline 4: column "mixed".*"n\/a"/)
  expect(await notes('price,n\n$5,1\n')).toMatch(/line 2: column "price" is read as text, because "\$5" has a unit/)
  expect(await values('v,n\n1.10,2\n', { text: ['v'] })).toEqual([{ v: '1.10', n: 2 }])
  expect(await values('{"id":12345678901234567891,"s":"1234567890123456789","f":0.1234567890123456}')).toEqual([
    { id: '12345678901234567891', s: '1234567890123456789', f: 0.1234567890123456 },
  ])
})

test('numbers as accountants and input methods write them', async () => {
  const column = async (...cells: string[]) =>
    (await values(`v\tw\n${cells.map((cell) => `${cell}\tx\n`).join('')}`)).map((row) => (row as { v: unknown }).v)
  expect(await column('(3.75)', '1,234.50-', '１２．５', '7')).toEqual([-3.75, -1234.5, 12.5, 7])
  expect(await column('(3,75)', '2,5')).toEqual([-3.75, 2.5])
  expect(await column('1', '2', '3', '4', '(1)', '65-', '０１２')).toEqual([1, 2, 3, 4, '(1)', '65-', '０１２'])
})

test('a number with both marks settles what the marks of other columns mean', async () => {
  expect(await values('a,b\n"1,985","1,234.5"\n')).toEqual([{ a: 1985, b: 1234.5 }])
  expect(await values('a;b\n1.985;1.234,5\n')).toEqual([{ a: 1985, b: 1234.5 }])
  expect(await values('a;b;c\n1.985;1.234,5;1,234.5\n')).toEqual([{ a: '1.985', b: 1234.5, c: 1234.5 }])
})

test('JSON with a comma too many, or with the numbers that Python adds to it', async () => {
  const heard: string[] = []
  const text = '{"a":[1,],"b":"NaN,]",}\n{"a":NaN,"b":-Infinity}\n'
  expect(await values(text, { onNote: (note) => heard.push(note) })).toEqual([
    { a: [1], b: 'NaN,]' },
    { a: 'NaN', b: '-Infinity' },
  ])
  expect(heard).toEqual(['line 2: JSON has no NaN, so it and others like it are read as text'])
  await expect(values('{"a":[,]}')).rejects.toThrow('not valid JSON')
})

test('other shapes of file', async () => {
  expect(await values('')).toEqual([])
  expect(await values('a,b\n', { name: 'a.csv' })).toEqual([])
  expect(await values('name\nAda\n"Lovelace, A"\n', { name: 'a.csv' })).toEqual([
    { name: 'Ada' },
    { name: 'Lovelace, A' },
  ])
  expect(await values(',a\n0,x\n', { name: 'a.csv' })).toEqual([{ index: 0, a: 'x' }])
  expect(await values('x,y\na,b\n1,2\n', { headerLine: 2 })).toEqual([{ a: 1, b: 2 }])
  expect(await values('[1,2]\n[3]\n', { name: 'a.jsonl' })).toEqual([[1, 2], [3]])
  expect(await values('// mine\n[1,"a",null,]', { name: 'a.json' })).toEqual([1, 'a', null])
  expect(await values('[12:00] a, b \n\n  c, d', { name: 'a.log' })).toEqual(['[12:00] a, b', '  c, d'])
  expect(await values(Uint8Array.of(0xc4, 0xe0), { encoding: 'windows-1251' })).toEqual(['Да'])
})

test.each<[string, RecordSource, RegExp]>([
  ['a.csv', `${csv}4,Eve\n`, /a.csv, line 6: the row has 2 cells, but the header on line 1 has 5/],
  ['a.csv', `${csv}4,Eve,1,a,b,true\n`, /line 6: the row has 6 cells.*in quotes/],
  ['a.csv', `${csv}4,"Eve,1,a,true\n5,Al,1,a,true\n`, /line 6: a quote in this row is never closed/],
  ['a.csv', 'a,a\n1,2\n', /line 1: two columns are named "a"/],
  ['a.csv', 'a,,c\n1,2,3\n', /line 2: column 2 has a value, but no name/],
  ['a.csv', 'PK\x03\x04', /spreadsheet/],
  ['a.jsonl', '{"a":1}\n\n{"a":}\n', /line 3: this is not valid JSON/],
  ['a.jsonl', '{"a":1}\n{"a":"b\n{"a":2}\n', /line 2: this is not valid JSON/],
  ['a.jsonl', '{"a":1}\n{"a":2\n{"a":3}\n', /line 2: the value that starts here never ends/],
  ['a.json', '[\n{"a":1},\n{"a":2}', /line 3: the array never ends/],
  ['a.json', '[\n1\n]\n2', /line 4: there is more text after/],
])('a fault in %s names its line and cause (%#)', async (name, source, message) => {
  await expect(values(source, { name })).rejects.toMatchObject({
    code: 'ERR_INVALID',
    message: expect.stringMatching(message),
  })
})

test('long files give every record with its line, wherever the pieces end', async () => {
  const cell = fc.string({
    unit: fc.constantFrom('a', 'é', '😀', '"', ',', ';', '\n', ' ', '\\', '}', '['),
    maxLength: 30,
  })
  await fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 1 }), async (cells) => {
      const rows = Array.from({ length: 6000 }, (_, n) => ({ n, text: cells[n % cells.length]! }))
      const quoted = rows.map(({ n, text }) => `${n},"${text.replaceAll('"', '""')}"\r\n`)
      expect(JSON.stringify(await values(`n,text\r\n${quoted.join('')}`))).toBe(JSON.stringify(rows))
      expect(JSON.stringify(await values(JSON.stringify(rows)))).toBe(JSON.stringify(rows))
      const lines = await collect(readRecords(rows.map((row) => JSON.stringify(row)).join('\r\n')))
      expect(JSON.stringify(lines)).toBe(JSON.stringify(rows.map((value) => ({ value, line: value.n + 1 }))))
    }),
    { numRuns: 4 },
  )
})

test.each(['json', 'csv', 'lines'] as const)(
  '%s streams: an endless source is read only as needed, and closed',
  async (format) => {
    let closed = false
    function* endless() {
      try {
        for (;;) yield Buffer.from('"a"\n'.repeat(1000))
      } finally {
        closed = true
      }
    }
    for await (const _ of readRecords(endless(), { format })) break
    expect(closed).toBe(true)
  },
)

test('damaged files give records or a coded error', async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('",;\n[]{}\\\0'), 0xff, 0xc3)), {
    maxLength: 5,
  })
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(csv, jsonLines, array), damage, async (text, edits) => {
      const bytes = Buffer.from(text)
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte
      await values(bytes, { fallback: 'csv' }).catch((error) => expect(error.message).toMatch(/^line \d+: /))
    }),
    { numRuns: 300 },
  )
})
