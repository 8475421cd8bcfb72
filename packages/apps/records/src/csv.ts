import { type CellReader, cellReaders, Tally } from './csv-columns.ts'
import { commonest, extent, type Row, readRows } from './csv-rows.ts'
import { fault, note, quote, type ReadRecordsOptions, type SourceRecord, type TextSpool } from './options.ts'

/** The header is looked for among this many rows. */
const SAMPLE_ROWS = 1000
const SAMPLE_PIECES = 64

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== '').length
}

/** Excel's hint to the separator, or the fence of a Markdown code block. */
function isMarkup(row: Row): boolean {
  return filled(row) === 1 && /^(?:sep=.?|```\w*)$/i.test(row.cells[0]!)
}

/** The index of the row that names the columns, or -1 if there is no table. */
function findHeader(rows: readonly Row[], options: ReadRecordsOptions): number {
  const { headerLine } = options
  if (headerLine !== undefined) {
    const index = rows.findIndex((row) => row.line === headerLine && filled(row) > 0)
    if (index < 0) throw fault(options, headerLine, 'no row starts here, so it cannot be the header')
    return index
  }
  const width = commonest(rows.map(extent).filter((cells) => cells > 0)).value
  // Details of an export stand in a block of narrower rows, or of labels, with a blank row below it.
  const gap = rows.findIndex((row, index) => index > 0 && filled(row) > 0 && filled(rows[index - 1]!) === 0)
  const isDetail = (row: Row): boolean => extent(row) < filled(rows[gap]!) || row.cells[0]!.endsWith(':')
  const from = gap > 0 && rows.slice(0, gap).every(isDetail) ? gap : 0
  const isHeader = (row: Row): boolean =>
    filled(row) * 2 > width || (filled(row) > 0 && row.cells[0] === '' && extent(row) === 2 && width === 2)
  const index = rows.findIndex((row, at) => at >= from && isHeader(row) && !/^#\s/.test(row.cells[0]!))
  return index >= 0 ? index : rows.findIndex((row) => filled(row) > 0)
}

function columnNames(header: Row, body: readonly Row[], options: ReadRecordsOptions): string[] {
  const names = header.cells.slice(0, extent(header)).map((cell) => cell.trim().normalize('NFC'))
  // Data frames are saved with their row labels in a first column that has no name.
  if (names[0] === '' && body.some(({ cells }) => cells[0])) names[0] = 'index'
  const twice = names.find((name, column) => name !== '' && names.indexOf(name) < column)
  if (twice !== undefined) {
    throw fault(options, header.line, `two columns are named ${quote(twice)}; rename one, or name the header's line`)
  }
  if (names.some((name) => /^-?[\d.]+$/.test(name)))
    note(options, header.line, 'this row is taken for the names of the columns')
  const { text } = options
  const unknown = typeof text === 'object' ? text.find((name) => !names.includes(name)) : undefined
  if (unknown !== undefined) throw fault(options, header.line, `no column is named ${quote(unknown)}`)
  return names
}

interface Table {
  /** Empty for a column that has no name, and so no values. */
  readonly names: readonly string[]
  /** The rows below the header, in batches. Each has a cell for every name. The first batch holds the whole sample. */
  readonly batches: AsyncIterable<readonly Row[]>
}

/** Gives the test of whether a row is data. It throws for a row that does not fit the header. */
function dataFilter(
  header: Row,
  names: readonly string[],
  delimiter: string,
  options: ReadRecordsOptions,
): (row: Row) => boolean {
  let noted = false
  return (row) => {
    const { cells, line } = row
    if (line <= header.line || extent(row) === 0 || isMarkup(row)) return false
    if (names.length > 1 && cells.every((cell, column) => cell === header.cells[column])) {
      if (!noted) note(options, line, 'the header is repeated here; it is skipped wherever it comes again')
      noted = true
      return false
    }
    if (cells.length < names.length || extent(row) > names.length) {
      const advice = cells.length > names.length ? `; put a cell that holds ${quote(delimiter)} in quotes` : ''
      const count = cells.length === 1 ? '1 cell' : `${cells.length} cells`
      throw fault(
        options,
        line,
        `the row has ${count}, but the header on line ${header.line} has ${names.length}${advice}`,
      )
    }
    const stray = names.findIndex((name, column) => name === '' && cells[column] !== '')
    if (stray < 0) return true
    throw fault(options, line, `column ${stray + 1} has a value, but no name in the header on line ${header.line}`)
  }
}

/** Reads as far as the header. Gives undefined for a file with no rows. */
async function openTable(
  rows: AsyncGenerator<Row[]>,
  delimiter: string,
  options: ReadRecordsOptions,
): Promise<Table | undefined> {
  const start: Row[] = []
  for (let pieces = 0; start.length < SAMPLE_ROWS && pieces < SAMPLE_PIECES; pieces += Math.sign(start.length)) {
    const next = await rows.next()
    if (next.done) break
    // Blank rows at the very start would only use up the sample.
    for (const row of next.value) if (!isMarkup(row) && (start.length > 0 || extent(row) > 0)) start.push(row)
  }
  const sample = start.slice(0, SAMPLE_ROWS)
  const at = findHeader(sample, options)
  const header = sample[at]
  if (header === undefined) return undefined
  if (options.headerLine === undefined && sample.slice(0, at).some((row) => filled(row) > 0))
    note(options, header.line, 'the table starts here; the text above it is skipped')
  const names = columnNames(header, sample.slice(at + 1), options)
  const isData = dataFilter(header, names, delimiter, options)
  async function* batches(): AsyncGenerator<Row[]> {
    yield start.filter(isData)
    for await (const batch of rows) yield batch.filter(isData)
  }
  return { names, batches: batches() }
}

/** Each row below the header, as an object. With a spool, all rows decide the types; without, the first batch does. */
export async function* readCsv(
  pieces: AsyncIterable<string>,
  delimiter: string,
  options: ReadRecordsOptions,
): AsyncGenerator<SourceRecord> {
  const { spool, signal } = options
  const table = await openTable(readRows(pieces, delimiter, options), delimiter, options)
  if (table === undefined) return
  const columns = table.names.map((name) => new Tally(name))
  function tally(rows: readonly Row[]): void {
    for (const { cells, line } of rows) for (const [at, column] of columns.entries()) column.add(cells[at]!, line)
  }
  async function* afterAll(waiting: TextSpool): AsyncGenerator<Row[]> {
    for await (const rows of table!.batches) {
      tally(rows)
      await waiting.add(JSON.stringify(rows))
    }
    for await (const rows of waiting.items()) yield JSON.parse(rows)
  }

  let readers: CellReader[] | undefined
  let last: Row | undefined
  for await (const rows of spool === undefined ? table.batches : afterAll(spool)) {
    signal?.throwIfAborted()
    if (readers === undefined && spool === undefined) tally(rows)
    readers ??= cellReaders(columns, delimiter, options)
    for (const { cells, line } of rows) {
      const entries: [string, unknown][] = []
      for (const [at, { name }] of columns.entries())
        if (name !== '') entries.push([name, readers[at]!(cells[at]!, line)])
      yield { value: Object.fromEntries(entries), line }
    }
    last = rows.at(-1) ?? last
  }
  if (last && /^(?:(?:grand |sub)?totals?|sum)\b/i.test(last.cells.find((cell) => cell !== '')!)) {
    note(options, last.line, 'the last row looks like a total, and is read like any other')
  }
}
