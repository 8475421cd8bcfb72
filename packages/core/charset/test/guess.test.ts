import { charsetOfMark, guessCharset } from '@hashloom/charset'
import { expect, test } from 'vitest'

const TEXTS = [
  'id,name\n1,Größe\n',
  'id;name\n1;ação\n2;café',
  'BMI,name\n21,Zoë\n',
  '\x1b[31mfailed\x1b[0m: déjà vu\n',
  'id,page\n1,<meta charset="utf-8">é\n',
]

test.each(TEXTS)('%j is told in each encoding', async (text) => {
  expect(await guessCharset(Buffer.from(text))).toBe('utf-8')
  expect(await guessCharset(Buffer.from(text, 'latin1'))).toBe('windows-1252')
  expect(await guessCharset(Buffer.from(text, 'utf16le'))).toBe('utf-16le')
  expect(await guessCharset(Buffer.from(text, 'utf16le').swap16())).toBe('utf-16be')
})

test('UTF-16 with no mark is told in a table of numbers, and in one with hardly any ASCII', async () => {
  for (const text of ['a\n1', '12,3.5,2024\n'.repeat(50), '名前,説明\n日本語の文字コード,検出テストです\n'.repeat(5)]) {
    expect(await guessCharset(Buffer.from(text, 'utf16le'))).toBe('utf-16le')
    expect(await guessCharset(Buffer.from(text, 'utf16le').swap16())).toBe('utf-16be')
  }
})

test('a sample may end inside a character, and a whole text may not', async () => {
  const cut = Buffer.from('café').subarray(0, -1)
  expect(await guessCharset(cut, { partial: true })).toBe('utf-8')
  expect(await guessCharset(cut)).toBe('windows-1252')
})

test('binary data has no encoding, but a stray zero byte leaves text text', async () => {
  expect(await guessCharset(Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'))).toBeUndefined()
  expect(await guessCharset(Buffer.from('id,a\n1,b\0c\n'))).toBe('utf-8')
  const padded = '1,Größe\0,x\n'.repeat(50)
  expect(await guessCharset(Buffer.from(padded))).toBe('utf-8')
  expect(await guessCharset(Buffer.from(padded, 'latin1'))).toBe('windows-1252')
})

test('a byte order mark declares the encoding', () => {
  const marked = [Buffer.from('\ufeff'), Buffer.from('\ufeff', 'utf16le'), Buffer.from('\ufeff', 'utf16le').swap16()]
  expect([...marked, Buffer.from('a')].map(charsetOfMark)).toEqual(['utf-8', 'utf-16le', 'utf-16be', undefined])
})
