import type { Row } from './csv-rows.ts'
import { note, quote, type ReadRecordsOptions } from './options.ts'

type Reader = (cell: string) => number | boolean | undefined

/** As an input method for Japanese or Chinese types them. */
function narrow(cell: string): string {
  return cell.replace(/[０-９．，－]/g, (wide) => wide.normalize('NFKC'))
}

/** Accounts write a negative amount as (3.75) or 3.75-. A whole one is more often a footnote or an open range. */
const ACCOUNTING = /^\((\d+[.,][\d.,]+)\)$|^(\d+[.,][\d.,]+)-$/

function numberReader(pattern: RegExp, grouping: RegExp): Reader {
  return (typed) => {
    let cell = typed
    if (!pattern.test(cell)) {
      cell = narrow(cell).replace(ACCOUNTING, '-$1$2')
      if (!pattern.test(cell) || CODE.test(cell)) return undefined
    }
    const value = Number(cell.replace(grouping, '').replace(',', '.').replace('−', '-'))
    return Number.isFinite(value) ? value : undefined
  }
}

// An exponent needs its sign or a fraction before it, since 12E4 is more often a code than a number.
const withPoint = numberReader(
  /^[-−]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+)(?:\.\d+)?|\.\d+|\d+(?:\.\d+[eE][-+]?|[eE][-+])\d+)$/,
  /[,'’\u00a0\u202f]/g,
)
const withComma = numberReader(
  /^[-−]?(?:(?:\d+|[1-9]\d{0,2}(?:[.\u00a0\u202f]\d{3}){1,2})(?:,\d+)?|\d+(?:,\d+[eE][-+]?|[eE][-+])\d+)$/,
  /[.\u00a0\u202f]/g,
)
const asBoolean: Reader = (cell) => (/^(?:true|false)$/i.test(cell) ? cell.length === 4 : undefined)

/** Digits that a number would not give back: a postcode's leading zero, or a card number's length. */
const CODE = /^-?(?:0\d+|\d{16,})$/
const QUANTITY = /^-?\p{Sc} ?-?[\d.,]+$|^-?[\d.,]+(?: ?[\p{Sc}%]| \p{L}{1,3})$/u

/** The reader that the table's numbers show to be right, if those that have both marks, as 1,234.5 has, agree. */
export function provenReader(sample: readonly Row[]): Reader | undefined {
  const cells = sample.flatMap((row) => row.cells)
  const needs = (one: Reader, other: Reader): boolean =>
    cells.some((cell) => /,.*\.|\..*,/.test(cell) && one(cell) !== undefined && other(cell) === undefined)
  const [point, comma] = [needs(withPoint, withComma), needs(withComma, withPoint)]
  if (point === comma) return undefined
  return point ? withPoint : withComma
}

/** Turns the cells of one column into values. Its type is that of most of its cells in `sample`. */
export function cellReader(
  name: string,
  column: number,
  sample: readonly Row[],
  { delimiter, proven }: { readonly delimiter: string; readonly proven: Reader | undefined },
  options: ReadRecordsOptions,
): (cell: string, line: number) => unknown {
  const asText = (cell: string): string => cell
  const filled = sample.filter(({ cells }) => cells[column])
  const cells = filled.map((row) => row.cells[column]!)
  if (options.text === true || (options.text || []).includes(name) || cells.some((cell) => CODE.test(cell)))
    return asText

  const matches = (read: Reader): number => cells.filter((cell) => read(cell) !== undefined).length
  let [read] = [withPoint, withComma, asBoolean].sort((a, b) => matches(b) - matches(a)) as [Reader]
  if (matches(read) * 2 <= cells.length) {
    const odd = filled.find((row) => read(row.cells[column]!) === undefined)
    if (odd && matches(read) > 0 && matches(read) * 2 === cells.length) {
      note(options, odd.line, `column ${quote(name)} is read as text, because of ${quote(odd.cells[column]!)}`)
    } else if (odd && cells.every((cell) => QUANTITY.test(cell))) {
      note(options, odd.line, `column ${quote(name)} is read as text, because ${quote(odd.cells[column]!)} has a unit`)
    }
    return asText
  }
  if (read === withPoint && matches(withComma) === matches(read)) {
    // 1.234 is plain enough, but not where semicolons say that the comma is the decimal mark.
    const unclear = cells.findIndex(
      (cell) => withPoint(cell) !== withComma(cell) && (delimiter === ';' || cell.includes(',')),
    )
    if (unclear >= 0 && proven !== undefined) read = proven
    else if (unclear >= 0) {
      const cause = `${quote(cells[unclear]!)} may have a decimal mark or a thousands mark`
      note(options, filled[unclear]!.line, `column ${quote(name)} is read as text, because ${cause}`)
      return asText
    }
  }

  let noted = false
  return (cell, line) => {
    if (cell === '') return null
    const value = CODE.test(cell) ? undefined : read(cell)
    if (value === undefined && !noted) {
      const kind = read === asBoolean ? 'true or false' : 'numbers'
      note(options, line, `column ${quote(name)} holds ${kind}, but ${quote(cell)} and cells like it are kept as text`)
      noted = true
    }
    return value ?? cell
  }
}
