import { HashloomError } from '@hashloom/interface'
import { readCsv } from './csv.ts'
import { detectDialect } from './csv-rows.ts'
import { decodeText, type RecordSource } from './decode.ts'
import { looksLikeJson, readJson } from './json.ts'
import { readLines } from './lines.ts'
import { quote, type ReadRecordsOptions, type RecordFormat, type SourceRecord, type TextSpool } from './options.ts'

async function detectFormat(
  head: string,
  { name = '', fallback, delimiter, headerLine }: ReadRecordsOptions,
): Promise<RecordFormat> {
  if (/\.(?:csv|tsv|tab)$/i.test(name) || delimiter !== undefined || headerLine !== undefined) return 'csv'
  if (/\.(?:jsonl?|ndjson)$/i.test(name) || looksLikeJson(head)) return 'json'
  if (fallback !== undefined) return fallback
  const dialect = await detectDialect(head)
  // Prose has commas, but a spreadsheet saves "Unicode text" as a .txt file with tabs.
  return dialect.regular && (dialect.delimiter === '\t' || !/\.(?:txt|log|md)$/i.test(name)) ? 'csv' : 'lines'
}

/** A source that is all in memory already may as well wait there. */
function memorySpool(source: RecordSource): TextSpool | undefined {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) return undefined
  const items: string[] = []
  return { add: (item) => items.push(item), items: () => items }
}

/**
 * The records of a file, read as it streams by. A fault is an ERR_INVALID that names the line and the cause, and may
 * come after some records: to load all or nothing, read to the end before keeping any.
 */
export async function* readRecords(
  source: RecordSource,
  options: ReadRecordsOptions = {},
): AsyncGenerator<SourceRecord> {
  options.signal?.throwIfAborted()
  if (options.delimiter !== undefined && !/^[^"\r\n]+$/.test(options.delimiter)) {
    throw new HashloomError('ERR_INVALID', `${quote(options.delimiter)} cannot separate cells`)
  }
  if (options.decimal !== undefined && options.decimal !== '.' && options.decimal !== ',') {
    throw new HashloomError('ERR_INVALID', `${quote(String(options.decimal))} is not a decimal mark; use "." or ","`)
  }
  const text = decodeText(source, options)
  try {
    const head: string = (await text.next()).value ?? ''
    const pieces = (async function* () {
      yield head
      yield* text
    })()
    const format = options.format ?? (await detectFormat(head, options))
    if (format === 'json') yield* readJson(pieces, head, options)
    else if (format === 'lines') yield* readLines(pieces, options)
    else if (format === 'csv') {
      const delimiter = options.delimiter ?? (await detectDialect(head)).delimiter
      yield* readCsv(pieces, delimiter, { ...options, spool: options.spool ?? memorySpool(source) })
    } else throw new HashloomError('ERR_INVALID', `${quote(String(format))} is not a format; use json, csv or lines`)
  } finally {
    await text.return(undefined)
  }
}
