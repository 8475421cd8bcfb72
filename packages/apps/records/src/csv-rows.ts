import { messageOf } from '@hashloom/interface'
import { parse } from '#csv'
import { countBreaks, fault, MAX_RECORD_LENGTH, printable, type ReadRecordsOptions } from './options.ts'

export interface Row {
  readonly cells: readonly string[]
  readonly line: number
}

const CAUSES: Readonly<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote in this row is never closed',
  CSV_MAX_RECORD_SIZE: 'this row does not end within 16 MiB; a closing quote may be missing',
  CSV_INVALID_CLOSING_QUOTE: 'text follows a closing quote; write a quote inside a quoted cell as ""',
  CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE: 'text follows a closing quote; write a quote inside a quoted cell as ""',
}

/** The rows, blank ones too, a batch for each piece of text. */
export async function* readRows(
  pieces: AsyncIterable<string> | Iterable<string>,
  delimiter: string,
  options: ReadRecordsOptions,
): AsyncGenerator<Row[]> {
  let rows: Row[] = []
  let line = 1
  const parser = parse({
    delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_RECORD_LENGTH,
    on_record(cells: string[]) {
      rows.push({ cells, line })
      line += cells.reduce((sum, cell) => sum + countBreaks(cell), 1)
      return null
    },
  })
  const ended = new Promise<unknown>((resolve) => parser.on('error', resolve).on('end', resolve).resume())

  function* flush(error: unknown): Generator<Row[]> {
    yield rows
    rows = []
    if (error) throw fault(options, line, CAUSES[(error as { code: string }).code] ?? printable(messageOf(error)))
  }

  for await (const piece of pieces) yield* flush(await new Promise((resolve) => parser.write(piece, resolve)))
  parser.end()
  yield* flush(await ended)
}

/** The number of cells up to the last that is not empty. */
export function extent({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== '') + 1
}

/** The most frequent of `values`, and the greater of two that are as frequent. */
export function commonest(values: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  const [value, count] = [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0] ?? [0, 0]
  return { value, count }
}

export interface Dialect {
  readonly delimiter: string
  /** Whether there are several rows, all with the same number of cells, and more than one. */
  readonly regular: boolean
}

/** The separator that gives the most rows of one width. */
export async function detectDialect(head: string): Promise<Dialect> {
  const declared = /^"?sep=(.)"?\n/i.exec(head)?.[1]
  if (declared !== undefined) return { delimiter: declared, regular: true }
  const sample = head.length > 16_384 ? head.slice(0, head.indexOf('\n', 16_384) + 1 || undefined) : head
  let best = { delimiter: ',', regular: false, score: 0 }
  for (const delimiter of ['\t', ';', ',', '|']) {
    const widths: number[] = []
    try {
      for await (const rows of readRows([sample], delimiter, {})) {
        for (const row of rows) if (extent(row) > 0) widths.push(row.cells.length)
      }
    } catch {
      // The sample may end inside a quote, and a wrong separator may make nonsense: the rows so far are the evidence.
    }
    const { value, count } = commonest(widths.filter((width) => width > 1))
    // A separator that most rows lack is a character in the cells of a table with one column.
    const score = count * 2 < widths.length && value < 3 ? 0 : count + 1 - 1 / (value || 1)
    if (score > best.score) best = { delimiter, regular: count > 1 && count === widths.length, score }
  }
  return best
}
