import { fault, MAX_RECORD_LENGTH, type ReadRecordsOptions, type SourceRecord } from './options.ts'

/** Each line that is not blank, without the white space at its end. */
export async function* readLines(
  pieces: AsyncIterable<string>,
  options: ReadRecordsOptions,
): AsyncGenerator<SourceRecord> {
  let line = 0
  let rest = ''
  for await (const piece of pieces) {
    const lines = piece.split('\n')
    lines[0] = rest + lines[0]
    rest = lines.pop()!
    for (const text of lines) {
      line++
      const value = text.trimEnd()
      if (value !== '') yield { value, line }
    }
    if (rest.length > MAX_RECORD_LENGTH) throw fault(options, line + 1, 'the line is longer than 16 MiB', 'ERR_LIMIT')
  }
  if (rest.trim() !== '') yield { value: rest.trimEnd(), line: line + 1 }
}
