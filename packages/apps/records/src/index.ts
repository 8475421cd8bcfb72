/**
 * Reads records from JSON Lines, a JSON array, CSV or plain text. A file as people save it gives the same records as a
 * clean one, or an error that names the line and the cause.
 *
 * @example
 * ```js
 * import { readRecords } from '@hashloom/records'
 *
 * const saved = '\ufeffPrices in May\r\n\r\nitem;price\r\ntea;2,50\r\n'
 * for await (const { value, line } of readRecords(saved, { name: 'prices.csv' })) {
 *   console.log(line, JSON.stringify(value)) // => 4 {"item":"tea","price":2.5}
 * }
 * ```
 *
 * @module
 */

export type { DecimalMark } from './csv-cells.ts'
export type { RecordSource } from './decode.ts'
export type { ReadRecordsOptions, RecordFormat, SourceRecord, TextSpool } from './options.ts'
export { readRecords } from './read.ts'
