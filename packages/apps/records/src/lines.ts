import { splitLines } from '@hashloom/text'
import { fault, MAX_RECORD_LENGTH, type ReadRecordsOptions, type SourceRecord } from './options.ts'

/** Each line that is not blank, without the white space at its end. */
export async function* readLines(
  pieces: AsyncIterable<string>,
  options: ReadRecordsOptions,
): AsyncGenerator<SourceRecord> {
  const tooLong = (line: number): Error => fault(options, line, 'the line is longer than 16 MiB', 'ERR_LIMIT')
  let line = 0
  for await (const text of splitLines(pieces, { maxLength: MAX_RECORD_LENGTH, tooLong })) {
    line++
    const value = text.trimEnd()
    if (value !== '') yield { value, line }
  }
}
