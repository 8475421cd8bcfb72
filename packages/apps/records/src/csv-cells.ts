// What one cell can mean, taken by itself.

/** The character between a number's whole part and its fraction. The other one then parts its thousands. */
export type DecimalMark = '.' | ','

/** As an input method for Japanese or Chinese types them. */
function narrow(cell: string): string {
  return cell.replace(/[０-９．，－]/g, (wide) => wide.normalize('NFKC'))
}

/** Accounts write a negative amount as (3.75) or 3.75-. A whole one is more often a footnote or an open range. */
const ACCOUNTING = /^\((\d+[.,][\d.,]+)\)$|^(\d+[.,][\d.,]+)-$/
/** Digits that a number would not give back: a postcode's leading zero, or a card number's length. */
const CODE = /^-?(?:0\d+|\d{16,})$/
const QUANTITY = /^-?\p{Sc} ?-?[\d.,]+$|^-?[\d.,]+(?: ?[\p{Sc}%]| \p{L}{1,3})$/u

// An exponent needs its sign or a fraction before it, since 12E4 is more often a code than a number.
const NOTATIONS = {
  '.': {
    pattern:
      /^[-−]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3}){1,4})(?:\.\d+)?|\.\d+|\d+(?:\.\d+[eE][-+]?|[eE][-+])\d+)$/,
    grouping: /[,'’\u00a0\u202f]/g,
  },
  ',': {
    pattern: /^[-−]?(?:(?:\d+|[1-9]\d{0,2}(?:[.\u00a0\u202f]\d{3}){1,2})(?:,\d+)?|\d+(?:,\d+[eE][-+]?|[eE][-+])\d+)$/,
    grouping: /[.\u00a0\u202f]/g,
  },
} as const

export function numberIn(typed: string, mark: DecimalMark): number | undefined {
  const { pattern, grouping } = NOTATIONS[mark]
  const cell = pattern.test(typed) ? typed : narrow(typed).replace(ACCOUNTING, '-$1$2')
  if (!pattern.test(cell) || CODE.test(cell)) return undefined
  const value = Number(cell.replace(grouping, '').replace(',', '.').replace('−', '-'))
  return Number.isFinite(value) ? value : undefined
}

export function booleanIn(cell: string): boolean | undefined {
  return /^(?:true|false)$/i.test(cell) ? cell.length === 4 : undefined
}

export type CellKind =
  | 'short' // 776
  | 'long' // 1776, or another number that is the same with either decimal mark
  | 'point' // 3.5 or 1,234.5: a number only if the point is the decimal mark
  | 'comma' // 3,5 or 1.234,5
  | 'point?' // 1.250: the point may be the decimal mark, or part the thousands
  | 'comma?' // 1,250
  | 'code' // 007
  | 'quantity' // $5
  | 'boolean'
  | 'text'

export function kindOf(cell: string): CellKind {
  if (CODE.test(cell)) return 'code'
  if (/^-?\d+$/.test(cell)) return /\d{4}/.test(cell) ? 'long' : 'short'
  if (!/[\d０-９]/.test(cell)) return booleanIn(cell) === undefined ? 'text' : 'boolean'
  const [point, comma] = [numberIn(cell, '.'), numberIn(cell, ',')]
  if (point === undefined) return comma !== undefined ? 'comma' : QUANTITY.test(cell) ? 'quantity' : 'text'
  if (comma === undefined) return 'point'
  if (point === comma) return 'long'
  return /[,，]/.test(cell) ? 'comma?' : 'point?'
}
