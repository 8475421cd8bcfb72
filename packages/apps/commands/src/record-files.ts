// What the commands that read a file of records share.
import { HashloomError } from '@hashloom/interface'
import type { DecimalMark, ReadRecordsOptions, RecordFormat, SourceRecord } from '@hashloom/records'
import type { Terminal } from './context.ts'
import type { OptionsOf } from './definition.ts'
import { contentOf, type InputEntry } from './input.ts'
import { Spool } from './spool.ts'
import { escapeControls } from './text.ts'

export const RECORD_OPTIONS = {
  format: { type: 'string', help: 'json, csv or lines. By default it is told from the name and the content' },
  charset: { type: 'string', help: 'The text encoding, if it is not UTF-8, UTF-16 or Windows-1252' },
  delimiter: { type: 'string', help: 'CSV: the separator' },
  decimal: { type: 'string', help: "CSV: the decimal mark, . or , if the file's numbers leave it in doubt" },
  'header-line': { type: 'integer', help: 'CSV: the line that names the columns' },
  text: { type: 'strings', delimiter: ',', help: 'CSV: columns that stay text even if they look like numbers' },
} as const

const MAX_NOTES = 100

interface RecordRequest {
  readonly options: OptionsOf<typeof RECORD_OPTIONS>
  readonly files: AsyncIterable<InputEntry>
  readonly signal: AbortSignal
}

export interface FileRecord extends SourceRecord {
  /** The file and the line, to start a message with. */
  readonly place: string
}

/** The library's advice ends with the name of one of its own options. */
function withFlags(message: string): string {
  return message.replace(/the option "encoding"$/, '--charset').replace(/the option "decimal"$/, '--decimal')
}

/** The records of the request's files. What the user should know of how they were read is added to `notes`. */
export async function* fileRecords(
  { options, files, signal }: RecordRequest,
  notes: string[],
  more: Pick<ReadRecordsOptions, 'fallback' | 'key'> = {},
): AsyncGenerator<FileRecord> {
  const { readRecords } = await import('@hashloom/records')
  const reading: ReadRecordsOptions = {
    ...more,
    format: options.format as RecordFormat | undefined,
    encoding: options.charset,
    delimiter: options.delimiter,
    decimal: options.decimal as DecimalMark | undefined,
    headerLine: options['header-line'],
    text: options.text,
    signal,
    onNote(note) {
      if (notes.length < MAX_NOTES) notes.push(withFlags(note))
      else notes[MAX_NOTES] = `only the first ${MAX_NOTES} notes are shown`
    },
  }
  for await (const entry of files) {
    const name = entry.path || undefined
    const spool = new Spool<string>((rows) => rows.length)
    try {
      for await (const { value, line } of readRecords(contentOf(entry), { ...reading, name, spool }))
        yield { value, line, place: name === undefined ? `line ${line}` : `${name}, line ${line}` }
    } catch (cause) {
      throw cause instanceof HashloomError ? new HashloomError(cause.code, withFlags(cause.message), { cause }) : cause
    } finally {
      await spool.close()
    }
  }
}

export function showNotes(terminal: Terminal, notes: readonly string[]): void {
  for (const note of notes) terminal.warn(`note: ${escapeControls(note)}\n`)
}
