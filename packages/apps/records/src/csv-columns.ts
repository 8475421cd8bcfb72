// What the cells of a column mean, taken together.
import { booleanIn, type CellKind, type DecimalMark, kindOf, numberIn } from './csv-cells.ts'
import { note, quote, type ReadRecordsOptions } from './options.ts'

interface Example {
  readonly cell: string
  readonly line: number
}

/** What a column holds. Its size does not grow with the number of rows. */
export class Tally {
  readonly name: string
  filled = 0
  /** The decimal marks of the numbers that have both marks, as 1,234.5 has. */
  readonly proven: Set<DecimalMark> = new Set()
  /** In the order in which the kinds first came. */
  readonly #kinds = new Map<CellKind, Example & { count: number }>()

  constructor(name: string) {
    this.name = name
  }

  add(cell: string, line: number): void {
    if (cell === '') return
    this.filled++
    const kind = kindOf(cell)
    const seen = this.#kinds.get(kind)
    if (seen === undefined) this.#kinds.set(kind, { cell, line, count: 1 })
    else seen.count++
    if ((kind === 'point' || kind === 'comma') && /,.*\.|\..*,/.test(cell))
      this.proven.add(kind === 'point' ? '.' : ',')
  }

  count(...kinds: CellKind[]): number {
    return kinds.reduce((sum, kind) => sum + (this.#kinds.get(kind)?.count ?? 0), 0)
  }

  first(matches: (kind: CellKind) => boolean): Example | undefined {
    return [...this.#kinds].find(([kind]) => matches(kind))?.[1]
  }
}

/** The kinds of cell that are numbers with each decimal mark. */
const NUMBERS: Readonly<Record<DecimalMark, CellKind[]>> = {
  '.': ['short', 'long', 'point?', 'comma?', 'point'],
  ',': ['short', 'long', 'point?', 'comma?', 'comma'],
}
const MARK_NAMES = { '.': 'point', ',': 'comma' } as const
const NAME_IT = 'name the decimal mark with the option "decimal"'

/** The decimal mark that more of a column's cells need. */
function ownMark(column: Tally): DecimalMark | undefined {
  const lead = column.count('point') - column.count('comma')
  return lead > 0 ? '.' : lead < 0 ? ',' : undefined
}

function holdsNumbers(column: Tally, mark: DecimalMark = ownMark(column) ?? '.'): boolean {
  return column.count('code') === 0 && column.count(...NUMBERS[mark]) * 2 > column.filled
}

/** 12,426 beside 776, and no number that lacks its thousands mark. */
function holdsCounts(column: Tally): boolean {
  return column.count('comma?') > 0 && column.count('short') > 0 && column.count('long', 'point?') === 0
}

/** The decimal mark of a column for each kind of doubtful cell, or none if that kind stays in doubt. */
type Marks = { readonly [Kind in 'point?' | 'comma?']?: DecimalMark | undefined }

/** For the columns whose own cells do not show their decimal mark. */
function tableMarks(columns: readonly Tally[], delimiter: string): Marks {
  const numeric = columns.filter((column) => holdsNumbers(column))
  const proven = new Set(columns.flatMap((column) => [...column.proven]))
  const shown = new Set(numeric.flatMap((column) => ownMark(column) ?? []))
  if (delimiter === ',' && shown.size === 0 && numeric.some(holdsCounts)) shown.add('.')
  // 3.5 may be a chapter and 3,5 a list, so they do not count against the mark that usually goes with the separator.
  const unusual = delimiter === ';' ? '.' : delimiter === ',' ? ',' : undefined
  const [mark, other] = proven.size > 0 ? proven : shown.has(unusual!) ? [] : shown
  if (mark !== undefined && other === undefined) return { 'point?': mark, 'comma?': mark }
  // 1.234 is plain enough where nothing speaks for a decimal comma.
  return delimiter === ';' || shown.has(',') ? {} : { 'point?': '.' }
}

function columnMarks(column: Tally, table: Marks, given: DecimalMark | undefined): Marks {
  const mark = given ?? ownMark(column)
  if (mark === undefined) return column.count('point') > 0 ? {} : table
  // In a column that mixes 3.5 and 3,5, no mark can be trusted to part the thousands.
  if (given === undefined && column.count('point') > 0 && column.count('comma') > 0)
    return mark === '.' ? { 'point?': mark } : { 'comma?': mark }
  return { 'point?': mark, 'comma?': mark }
}

export type CellReader = (cell: string, line: number) => unknown

/** Gives the value of a cell, or undefined for one that does not fit its column. */
type Convert = (cell: string) => number | boolean | undefined

/** How the cells of a column become values, or undefined if it stays text. */
function conversion(column: Tally, table: Marks, delimiter: string, options: ReadRecordsOptions): Convert | undefined {
  function tell(example: Example | undefined, text: (cell: string) => string): undefined {
    if (example) note(options, example.line, `column ${quote(column.name)} ${text(quote(example.cell))}`)
  }
  const marks = columnMarks(column, table, options.decimal)
  const mark = options.decimal ?? ownMark(column) ?? marks['point?'] ?? '.'
  const fitting: CellKind[] = column.count('boolean') > column.count(...NUMBERS[mark]) ? ['boolean'] : NUMBERS[mark]
  const fit = column.count(...fitting)
  const odd = column.first((kind) => !fitting.includes(kind))
  const code = column.first((kind) => kind === 'code')
  if (code !== undefined || fit * 2 <= column.filled) {
    if (fit * 2 >= column.filled) return tell(code ?? odd, (cell) => `is read as text, because of ${cell}`)
    if (column.count('quantity') < column.filled) return undefined
    return tell(odd, (cell) => `is read as text, because ${cell} has a unit`)
  }
  if (fitting.includes('boolean')) return booleanIn

  const inDoubt = (kind: CellKind): boolean => (kind === 'point?' || kind === 'comma?') && marks[kind] === undefined
  const doubt = ownMark(column) === undefined ? column.first(inDoubt) : undefined
  if (doubt !== undefined)
    return tell(doubt, (cell) => `is read as text, because ${cell} may have a decimal or a thousands mark; ${NAME_IT}`)
  // A reading that rests on other columns, or on a few cells of this one, is worth a look.
  if (options.decimal === undefined && column.count('point', 'comma') < column.count('point?', 'comma?')) {
    const plainPoint = mark === '.' && table[delimiter === ',' ? 'point?' : 'comma?'] === '.'
    const guessed = column.first((kind) => !inDoubt(kind) && (kind === 'comma?' || (kind === 'point?' && !plainPoint)))
    const value = guessed && numberIn(guessed.cell, mark)
    tell(guessed, (cell) => `is read with a decimal ${MARK_NAMES[mark]}, so ${cell} is ${value}; if not, ${NAME_IT}`)
  }
  if (marks['point?'] && marks['comma?']) return (cell) => numberIn(cell, mark)
  return (cell) => (inDoubt(kindOf(cell)) ? undefined : numberIn(cell, mark))
}

/** For each column, the function that turns its cells into values. */
export function cellReaders(columns: readonly Tally[], delimiter: string, options: ReadRecordsOptions): CellReader[] {
  const { text = [] } = options
  const isText = ({ name }: Tally): boolean => text === true || (text || []).includes(name)
  const key = options.key?.(columns.map(({ name }) => name).filter((name) => name !== ''))
  // Keys such as 1.10 are names, and say nothing of how the table writes its numbers.
  const table = tableMarks(
    columns.filter((column) => !isText(column) && column.name !== key),
    delimiter,
  )
  return columns.map((column): CellReader => {
    if (isText(column)) return (cell) => cell
    if (column.name === key) return keyReader(conversion(column, table, delimiter, { ...options, onNote: undefined }))
    const convert = conversion(column, table, delimiter, options)
    if (convert === undefined) return (cell) => cell
    let noted = false
    return (cell, line) => {
      if (cell === '') return null
      const value = convert(cell)
      if (value !== undefined || noted) return value ?? cell
      noted = true
      const kind = convert === booleanIn ? 'true or false' : 'numbers'
      note(
        options,
        line,
        `column ${quote(column.name)} holds ${kind}, but ${quote(cell)} and cells like it are kept as text`,
      )
      return cell
    }
  })
}

/** As numbers, 1.10 and 1.1 would be one key. */
function keyReader(convert: Convert | undefined): CellReader {
  return (cell) => {
    const value = convert?.(cell)
    return typeof value === 'number' && String(value) === cell ? value : cell
  }
}
