import { FOLDINGS, IGNORABLE, LETTERS, MARKS, PICTURES, UNSPACED } from './unicode.ts'

// Filters outlive the platform that made them, so \p{…}, toLowerCase and Intl.Segmenter, which follow the platform's
// Unicode version, cannot decide what a word is. `normalize` can: it never changes for a character that is assigned.

function members(table: string): string {
  return table.replace(/[0-9a-f]+/g, '\\u{$&}').replace(/\s/g, '')
}

function character(hex: string): string {
  return String.fromCodePoint(Number.parseInt(hex, 16))
}

const letters = members(LETTERS)
const marks = members(MARKS)
const ignorable = members(IGNORABLE)
const unspaced = members(UNSPACED)

const TOKEN = new RegExp(`[${letters}][${letters}${marks}${ignorable}]*|[${members(PICTURES)}]`, 'gu')
const INVISIBLE = new RegExp(`[${ignorable}]`, 'gu')
const PART = new RegExp(`([${unspaced}][${marks}]*)|[^${unspaced}]+`, 'gu')
const FOLDED: ReadonlyMap<string, string> = new Map(
  FOLDINGS.trim()
    .split(/\s/)
    .map((folding) => folding.split(':').map(character))
    .map(([from, ...to]) => [from!, to.join('')]),
)

function foldCase(text: string): string {
  let folded = ''
  for (const each of text) folded += FOLDED.get(each) ?? each
  return folded
}

/** Unicode's compatibility caseless match, composed again. The dot that folding leaves on the i of İ is dropped. */
function fold(token: string): string {
  const decomposed = token.replace(INVISIBLE, '').normalize('NFD')
  return foldCase(foldCase(decomposed).normalize('NFKD')).replaceAll('i\u0307', 'i').normalize('NFKC')
}

/**
 * The words of `text`, case-folded, in order and with repeats, by the rules of Unicode 15.0 on every platform. In a
 * script that is written without spaces, each character and each pair of neighbours is a word.
 */
export function words(text: string): string[] {
  if (!/\P{ASCII}/u.test(text)) return text.toLowerCase().match(/[a-z0-9]+/g) ?? []
  const found: string[] = []
  for (const token of text.match(TOKEN) ?? []) {
    let previous: string | undefined
    for (const [part, single] of fold(token).matchAll(PART)) {
      if (single !== undefined && previous !== undefined) found.push(previous + single)
      found.push(part)
      previous = single
    }
  }
  return found
}
