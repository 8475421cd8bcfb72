import { gzipSync } from 'node:zlib'
import type { ReadRecordsOptions, RecordSource } from '@hashloom/records'
import { expect, test } from 'vitest'
import { read } from './read.ts'

const latin1 = (text: string) => Buffer.from(text, 'latin1')
const lines = (source: RecordSource, options?: ReadRecordsOptions) => read(source, { format: 'lines', ...options })
const ASCII = 'plain text\n'.repeat(20_000)

test.each([
  ['Gr\xf6\xdfe', 'Größe'],
  ['a\xe7\xe3o', 'ação'],
  ['\x93\x80 5\x94 \x96\x97 \x81', '“€ 5” –— \x81'],
  ['BMI caf\xe9', 'BMI café'],
  ['\xcf\xf0\xe8\xe2\xe5\xf2', 'Ïðèâåò'],
])('%j is read as Windows-1252 with a note, however far down it stands', async (bytes, text) => {
  for (const [before, line] of [['', 1] as const, [ASCII, 20_001] as const]) {
    const { values, notes } = await lines(latin1(before + bytes))
    expect(values.at(-1)).toBe(text)
    expect(notes).toEqual([expect.stringMatching(`^line ${line}: .*Windows-1252.*"encoding"`)])
  }
})

test('UTF-8 needs no note, wherever its first character is cut', async () => {
  for (let length = 65_532; length <= 65_536; length++) {
    const text = `${'a'.repeat(length)}😀\ufffd`
    expect(await lines(Buffer.from(text))).toEqual({ values: [text], notes: [] })
  }
})

test('a named encoding is obeyed, unless a byte order mark or a string says otherwise', async () => {
  expect(await lines(latin1('\x1b$B$"\x1b(B'), { encoding: 'iso-2022-jp' })).toEqual({ values: ['あ'], notes: [] })
  expect((await lines(latin1('\x80'), { encoding: 'latin1' })).values).toEqual(['€'])
  expect((await lines(Buffer.from('\ufeffé'), { encoding: 'latin1' })).values).toEqual(['é'])
  expect((await lines('é', { encoding: 'latin1' })).values).toEqual(['é'])
})

test.each<[string, RecordSource, RegExp, string?]>([
  [
    'UTF-8 that turns into something else',
    Buffer.concat([Buffer.from(`é\n${ASCII}`), latin1('a\xe9\n')]),
    /line 20002: .*not valid UTF-8/,
  ],
  ['a cut character', Buffer.from('\ufeffa\né').subarray(0, -1), /line 2: .*not valid UTF-8/],
  ['half a pair in UTF-16', Buffer.from('\ufeffa\nb\ud83dc', 'utf16le'), /line 2: .*not valid UTF-16LE/],
  ['half a pair in a string', 'a\ud83d', /half a surrogate pair/],
  ['bytes that the named encoding lacks', latin1('a\n\x81 '), /line 2: .*not valid SHIFT_JIS/, 'shift_jis'],
  ['an unknown encoding', latin1('a'), /"klingon" is not known/, 'klingon'],
  ['UTF-32', latin1('\xff\xfe\0\0a\0\0\0'), /"utf-32"/],
  ['UTF-32 with no mark', latin1('a\0\0\0'.repeat(20)), /binary data/],
  ['a spreadsheet', latin1('PK\x03\x04\x14\0'), /spreadsheet/, 'latin1'],
  ['an old spreadsheet', latin1('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0'), /Excel workbook/],
  ['a PDF', latin1('%PDF-1.7\n'), /PDF document/],
  ['a packed file', gzipSync('a'), /gzip/],
  ['an image', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /binary data/],
  ['zeros', new Uint8Array(4096), /binary data/],
])('%s is refused', async (_, source, message, encoding) => {
  await expect(lines(source, { encoding })).rejects.toMatchObject({
    code: 'ERR_INVALID',
    message: expect.stringMatching(message),
  })
})
