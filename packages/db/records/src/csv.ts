import { cellReader, provenReader } from './csv-cells.ts'
import { commonest, extent, type Row, readRows } from './csv-rows.ts'
import { fault, note, quote, type ReadRecordsOptions, type SourceRecord } from './options.ts'

/** The header and the types of the columns are told from this many rows. */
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

/** Reads the start of a table. Gives the function that turns a row into a record, or into nothing if it is no data. */
function tableReader(
  sample: readonly Row[],
  delimiter: string,
  options: ReadRecordsOptions,
): (row: Row) => SourceRecord | undefined {
  const at = findHeader(sample, options)
  const header = sample[at]
  if (header === undefined) return () => undefined
  const title = sample.slice(0, at).find((row) => filled(row) > 0)
  if (title && options.headerLine === undefined)
    note(options, header.line, 'the table starts here; the text above it is skipped')
  const body = sample.slice(at + 1)
  const names = columnNames(header, body, options)
  const style = { delimiter, proven: provenReader(body) }
  const readers = names.map((name, column) => cellReader(name, column, body, style, options))

  return (row) => {
    const { cells, line } = row
    if (line <= header.line || extent(row) === 0) return undefined
    if (names.length > 1 && cells.every((cell, column) => cell === header.cells[column])) {
      note(options, line, 'the header is repeated here, and skipped')
      return undefined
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
    const entries: [string, unknown][] = []
    for (const [column, name] of names.entries()) {
      if (name !== '') entries.push([name, readers[column]!(cells[column]!, line)])
      else if (cells[column] !== '') {
        throw fault(options, line, `column ${column + 1} has a value, but no name in the header on line ${header.line}`)
      }
    }
    return { value: Object.fromEntries(entries), line }
  }
}

/** Each row below the header, as an object. */
export async function* readCsv(
  pieces: AsyncIterable<string>,
  delimiter: string,
  options: ReadRecordsOptions,
): AsyncGenerator<SourceRecord> {
  let waiting: Row[] = []
  let batches = 0
  let convert: ReturnType<typeof tableReader> | undefined
  let last: Row | undefined
  function* drain(): Generator<SourceRecord> {
    convert ??= tableReader(waiting.slice(0, SAMPLE_ROWS), delimiter, options)
    for (const row of waiting) {
      const record = convert(row)
      if (record === undefined) continue
      last = row
      yield record
    }
    waiting = []
  }
  for await (const rows of readRows(pieces, delimiter, options)) {
    // Blank rows at the very start would only use up the sample.
    for (const row of rows) if (!isMarkup(row) && (convert || waiting.length > 0 || extent(row) > 0)) waiting.push(row)
    if (waiting.length > 0 && (convert || waiting.length >= SAMPLE_ROWS || ++batches >= SAMPLE_PIECES)) {
      for (const record of drain()) yield record
    }
  }
  yield* drain()
  if (last && /^(?:(?:grand |sub)?totals?|sum)\b/i.test(last.cells.find((cell) => cell !== '')!)) {
    note(options, last.line, 'the last row looks like a total, and is read like any other')
  }
}
