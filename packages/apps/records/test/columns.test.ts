import type { ReadRecordsOptions } from '@hashloom/records'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { read } from './read.ts'

/** The column `a` of a table whose columns are given as cells between spaces. */
async function column(delimiter: string, a: string, b = '', options?: ReadRecordsOptions) {
  const others = b.split(' ')
  const rows = a.split(' ').map((cell, row) => `"${cell}"${delimiter}"${others[row] ?? ''}"\n`)
  const { values, notes } = await read(`a${delimiter}b\n${rows.join('')}`, { delimiter, ...options })
  return { values: values.map((row) => (row as { a: unknown }).a), notes: notes.filter((note) => note.includes('"a"')) }
}

test.each<[string, string, string, unknown[], RegExp?]>([
  [',', '12,426 776', '', [12426, 776], /"12,426" is 12426; .*"decimal"/],
  [',', '12,426 1,000', '1,500 20', [12426, 1000], /"12,426" is 12426/],
  [',', '12,426 1,000', '1.5 2', [12426, 1000], /"12,426" is 12426/],
  [',', '12,426 1,000', '', ['12,426', '1,000'], /read as text.*"decimal"/],
  [',', '12,426 776 1776', '', ['12,426', '776', '1776'], /read as text/],
  [',', '12,426 776', '3,5 4', ['12,426', '776'], /read as text/],
  [',', '1,250 0,5', '', [1.25, 0.5]],
  [',', '1.250 2', '', [1.25, 2]],
  [',', '1.250 2', '3,5 4', ['1.250', '2'], /read as text/],
  [';', '1,250 2', '3,50 4', [1.25, 2], /"1,250" is 1.25/],
  [';', '1.250 2', '3,50 4', [1250, 2], /"1.250" is 1250/],
  [';', '1,250 2', '', ['1,250', '2'], /read as text/],
  [';', '1.250 2', '3.5 4', ['1.250', '2'], /read as text/],
  [';', '1.250 2.500 1.25', '3,5', [1.25, 2.5, 1.25], /"1.250" is 1.25/],
  ['\t', '12,426 776', '', ['12,426', '776'], /read as text/],
  ['\t', '12.426 776', '', [12.426, 776], /"12.426" is 12.426/],
  ['\t', '12.426 776', '0.5', [12.426, 776]],
  ['\t', '1.250 2', '3,5 4', [1250, 2], /"1.250" is 1250/],
  ['\t', '1.5 2.5 1,5 1,250', '', [1.5, 2.5, '1,5', '1,250'], /kept as text/],
  ['\t', '1 2 007', '', ['1', '2', '007'], /because of "007"/],
  ['\t', '1 2 9,007,199,254,740,993', '', [1, 2, '9,007,199,254,740,993'], /kept as text/],
])('between %j, the column %j beside %j', async (delimiter, a, b, values, note) => {
  expect(await column(delimiter, a, b)).toEqual({ values, notes: note ? [expect.stringMatching(note)] : [] })
})

test('a named decimal mark settles every doubt', async () => {
  expect(await column(',', '12,426 776', '', { decimal: ',' })).toEqual({ values: [12.426, 776], notes: [] })
  expect(await column(';', '1.250 1,250', '3,5', { decimal: '.' })).toEqual({ values: [1.25, 1250], notes: [] })
  await expect(column(',', '1', '', { decimal: ';' as '.' })).rejects.toThrow('not a decimal mark')
})

test('a key stays as typed unless it prints back the same', async () => {
  const key = (columns: readonly string[]) => columns[0]
  const { values } = await column(',', '1.1 1.10 1,000 1000 1e+3 -0 (1.5)', '', { key })
  expect(values).toEqual([1.1, '1.10', '1,000', 1000, '1e+3', '-0', '(1.5)'])
  expect((await column(',', 'true FALSE', '', { key })).values).toEqual(['true', 'FALSE'])
})

const LATE = `id;kg;price\n${'p;2;3\n'.repeat(30_000)}late;1,250;3,50\n`

test('the last row counts as much as the first, in a string and in a stream with a spool', async () => {
  const items: string[] = []
  const spool = { add: (item: string) => items.push(item), items: () => items }
  for (const { values } of [await read(LATE), await read([Buffer.from(LATE)], { spool })])
    expect([values.length, values.at(-1)]).toEqual([30_001, { id: 'late', kg: 1.25, price: 3.5 }])
})

test('a stream with no spool keeps as text what its start leaves in doubt', async () => {
  const { values, notes } = await read([Buffer.from(LATE)])
  expect(values.at(-1)).toEqual({ id: 'late', kg: '1,250', price: '3,50' })
  expect(notes[0]).toMatch(/line 30002: column "kg".*kept as text/)
})

test('the order of the rows changes no value', async () => {
  const cell = fc.constantFrom('', '2', '1776', '3.5', '3,5', '1.250', '1,250', '1,234.5', '007', 'true', 'n/a')
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 6 })
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t'), async (cells, delimiter) => {
      const lines = cells.map((row) => ['x', ...row].map((text) => `"${text}"`).join(delimiter))
      const of = async (body: string[]) =>
        (await read([['n', 'a', 'b'].join(delimiter), ...body].join('\n'), { delimiter, headerLine: 1 })).values
      expect((await of(lines.toReversed())).reverse()).toEqual(await of(lines))
    }),
  )
})
