import { type AbortOptions, type ErrorCode, HashloomError } from '@hashloom/interface'
import type { DecimalMark } from './csv-cells.ts'

/** `json` is JSON Lines, one JSON array, or any sequence of JSON values. */
export type RecordFormat = 'json' | 'csv' | 'lines'

/** A place, such as a temporary file, where the rows of a table wait until all of them have been seen. */
export interface TextSpool {
  /** Keeps `item` after those before it. */
  add(item: string): unknown
  /** Called once, after the last `add`. */
  items(): Iterable<string> | AsyncIterable<string>
}

/** What is known of a file. All that is left out is told from the file itself. */
export interface ReadRecordsOptions extends AbortOptions {
  /** The file's name, for messages and as a hint to its format. */
  readonly name?: string | undefined
  /** By default it is told from the name and the content. */
  readonly format?: RecordFormat | undefined
  /** The format of text that is not JSON and whose name does not say. By default, a regular table is CSV. */
  readonly fallback?: 'csv' | 'lines' | undefined
  /** A WHATWG label, such as `shift_jis`. Without it, text that is not Unicode is read as Windows-1252. */
  readonly encoding?: string | undefined
  /** CSV: the separator. By default the best fit of comma, semicolon, tab and bar. */
  readonly delimiter?: string | undefined
  /** CSV: the line that names the columns. By default, titles above the table are recognised and skipped. */
  readonly headerLine?: number | undefined
  /** CSV: columns whose cells stay text even if they look like numbers or booleans, or true for all. */
  readonly text?: boolean | readonly string[] | undefined
  /** CSV: the decimal mark, which says whether 1,250 is 1.25 or 1250. By default the table's numbers show it. */
  readonly decimal?: DecimalMark | undefined
  /** CSV: picks the column of keys. A key stays text unless it is a number that prints as it was typed. */
  readonly key?: ((columns: readonly string[]) => string | undefined) | undefined
  /**
   * CSV: an empty spool, with which all the rows of a stream decide the types of the columns, as those of a string or
   * of bytes always do. Without it the stream's first 1,000 rows or so decide, and a later cell in doubt stays text.
   */
  readonly spool?: TextSpool | undefined
  /** Hears of each choice that a user may want to check, such as a skipped title. */
  readonly onNote?: ((note: string) => void) | undefined
}

/** One record, and its place in the file. */
export interface SourceRecord {
  /** A JSON value, a CSV row as an object, or a line of text. */
  readonly value: unknown
  /** Where it starts, counted from 1. */
  readonly line: number
}

/** Far above the block limit. It only keeps a quote or bracket that never closes from filling the memory. */
export const MAX_RECORD_LENGTH: number = 16 * 1024 * 1024

function place({ name }: ReadRecordsOptions, line: number): string {
  return name === undefined ? `line ${line}` : `${name}, line ${line}`
}

export function fault(
  options: ReadRecordsOptions,
  line: number,
  cause: string,
  code: ErrorCode = 'ERR_INVALID',
): HashloomError {
  return new HashloomError(code, `${place(options, line)}: ${cause}`)
}

export function note(options: ReadRecordsOptions, line: number, text: string): void {
  options.onNote?.(`${place(options, line)}: ${text}`)
}

/** A piece of the file, short and safe to print. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text))
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ')
}

export function countBreaks(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}
