import { HashloomError } from '@hashloom/interface'

/** How long a line may be. Without a limit, input that has no line ends would fill the memory. */
export interface LineOptions {
  /** In UTF-16 units, as `length` counts. */
  readonly maxLength: number
  /** Makes the error for a longer line, from its number, counted from 1. The default has the code ERR_LIMIT. */
  readonly tooLong?: ((line: number) => Error) | undefined
}

// Not `it-split`, which has no limit, takes eight times as long on short records, and takes seconds on a line of 2 MB,
// since it searches the whole line again for each chunk. `node:readline` has no limit either, and browsers lack it.

/** The lines of a text that comes in pieces, without their LF or CRLF. Empty ones count, but not one after the last LF. */
export async function* splitLines(
  pieces: AsyncIterable<string> | Iterable<string>,
  { maxLength, tooLong }: LineOptions,
): AsyncGenerator<string, void> {
  let number = 1
  const refuse = (): Error =>
    tooLong?.(number) ?? new HashloomError('ERR_LIMIT', `line ${number} is over ${maxLength} characters long`)
  function finished(text: string): string {
    const line = text.endsWith('\r') ? text.slice(0, -1) : text
    if (line.length > maxLength) throw refuse()
    number++
    return line
  }
  let rest = ''
  for await (const piece of pieces) {
    const lines = piece.split('\n')
    lines[0] = rest + lines[0]
    rest = lines.pop()!
    for (const line of lines) yield finished(line)
    // One more, which may be the CR of a CRLF.
    if (rest.length > maxLength + 1) throw refuse()
  }
  if (rest !== '') yield finished(rest)
}
