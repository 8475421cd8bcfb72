import { encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import { isWellFormed } from '@hashloom/text'

const NAMED: Readonly<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '\\': '\\\\',
}

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0)!
  if (code >= 0xdc80 && code <= 0xdcff) return `\\x${(code & 0xff).toString(16)}`
  const [letter, width] = code < 0x80 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8]
  return NAMED[character] ?? `\\${letter}${code.toString(16).padStart(width, '0')}`
}

/** A name as Kubo lists it: backslashes doubled, and all that is not printable written as an escape, but for bytes that are not UTF-8. */
export function escapeName(name: string): string {
  return name.replace(/[^ \p{L}\p{M}\p{N}\p{P}\p{S}\udc80-\udcff]|\\/gu, escapeCharacter)
}

/** Text that cannot act on a terminal: control characters but tab and newline, direction overrides and stray bytes are escaped. */
export function escapeControls(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069\p{Cs}]/gu, escapeCharacter)
}

/** What to write to a pipe or a socket for `text`, so that a name in it that is not UTF-8 comes out as its own bytes. */
export function outputOf(text: string): string | Uint8Array {
  if (isWellFormed(text)) return text
  const parts = text.replace(/[^\P{Cs}\udc80-\udcff]/gu, escapeCharacter).split(/(\p{Cs})/u)
  return Buffer.concat(parts.map(encodeName))
}

/** Throws ERR_INVALID if `word`, from a command line or a query, held bytes that are not UTF-8. */
export function checkUtf8(what: string, word: string): void {
  if (isWellFormed(word)) return
  throw new HashloomError('ERR_INVALID', `${what} must be UTF-8, and "${escapeControls(word.slice(0, 200))}" is not`)
}

/**
 * Lines with their columns aligned, as by Go's tabwriter. The last cell of a row is not padded, so end a row with `''`
 * where Kubo ends its line with a tab.
 */
export function table(
  rows: readonly (readonly (string | number)[])[],
  { padding = 1, minWidth = 0 }: { readonly padding?: number; readonly minWidth?: number } = {},
): string {
  const cells = rows.map((row) => row.map(String))
  const widthOf = (cell: string): number => [...cell].length
  const widths: number[] = []
  for (const row of cells) {
    for (const [column, cell] of row.slice(0, -1).entries()) {
      widths[column] = Math.max(widths[column] ?? minWidth, widthOf(cell) + padding)
    }
  }
  const pad = (cell: string, column: number, row: string[]): string =>
    column === row.length - 1 ? cell : cell + ' '.repeat(widths[column]! - widthOf(cell))
  return cells.map((row) => `${row.map(pad).join('')}\n`).join('')
}

/** Each item on a line of its own. */
export function lines(items: readonly (string | number)[] | null | undefined): string {
  return (items ?? []).map((item) => `${item}\n`).join('')
}

/** A size as Kubo prints it for people, such as `83 MB`, or with `binary`, `79 MiB`. */
export function formatSize(bytes: number, { binary = false }: { readonly binary?: boolean } = {}): string {
  if (bytes < 10) return `${bytes} B`
  const base = binary ? 1024 : 1000
  const units = binary ? ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'] : ['B', 'kB', 'MB', 'GB', 'TB', 'PB']
  let power = 0
  while (power < units.length - 1 && bytes >= base ** (power + 1)) power++
  const value = Math.floor((bytes / base ** power) * 10 + 0.5) / 10
  return `${value.toFixed(value < 10 ? 1 : 0)} ${units[power]}`
}
