import { charsetOfMark, guessCharset } from '@hashloom/charset'
import { HashloomError } from '@hashloom/interface'
import { encodeText } from '@hashloom/text'
import { filetypename } from 'magic-bytes.js'
import { countBreaks, fault, note, quote, type ReadRecordsOptions } from './options.ts'

/** A file: its text, its bytes, or a stream of its bytes. */
export type RecordSource = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>

const PIECE = 65_536

/** What people load by mistake, by the type names of magic-bytes.js. Its other signatures also match plain words. */
const NOT_TEXT: Readonly<Record<string, string>> = {
  xlsx: 'a ZIP archive or a spreadsheet (.xlsx, .ods); save it as CSV first',
  xls: 'an Excel workbook (.xls); save it as CSV first',
  gz: 'compressed with gzip; unpack it first',
  pdf: 'a PDF document, not text',
}
const NAME_IT = 'save it as UTF-8, or name its encoding with the option "encoding"'

/** Pieces of one size, so that no guess depends on how the source happens to be cut. The last one is shorter. */
async function* evenPieces(source: RecordSource, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const bytes = typeof source === 'string' ? encodeText(source, 'the text') : source
  let piece = new Uint8Array(PIECE)
  let filled = 0
  for await (let chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
    while (chunk.length > 0) {
      signal?.throwIfAborted()
      const part = chunk.subarray(0, PIECE - filled)
      piece.set(part, filled)
      filled += part.length
      chunk = chunk.subarray(part.length)
      if (filled < PIECE) continue
      yield piece
      piece = new Uint8Array(PIECE)
      filled = 0
    }
  }
  yield piece.subarray(0, filled)
}

function createDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true })
  } catch (cause) {
    throw new HashloomError(
      'ERR_INVALID',
      `the text encoding ${quote(encoding)} is not known; save the file as UTF-8`,
      { cause },
    )
  }
}

/** CR CR LF is what a program on Windows writes when it translates CR LF once more. */
function unify(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n')
}

/** The text in pieces, with `\n` for every kind of line end and no byte order marks. */
export async function* decodeText(source: RecordSource, options: ReadRecordsOptions): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined
  /** ASCII reads the same in UTF-8 and Windows-1252, so the guess stays open until other bytes come. */
  let open = false
  let line = 1
  let carried = ''
  const lineAfter = (text: string): number => line + countBreaks(unify(carried + text))

  async function guess(piece: Uint8Array): Promise<string> {
    const encoding = await guessCharset(piece, { partial: piece.length === PIECE })
    const firstOther = piece.findIndex((byte) => byte > 0x7f)
    open = encoding === 'utf-8' && firstOther < 0
    if (encoding === undefined) throw fault(options, line, `the file is binary data; if it is text, ${NAME_IT}`)
    if (encoding === 'windows-1252') {
      const at = lineAfter(new TextDecoder().decode(piece.subarray(0, firstOther)))
      note(options, at, `the text is not Unicode, so it is read as Windows-1252; if that is wrong, ${NAME_IT}`)
    }
    return encoding
  }

  for await (const piece of evenPieces(source, options.signal)) {
    if (decoder === undefined) {
      const type = filetypename(piece).find((name) => name in NOT_TEXT)
      if (type !== undefined) throw fault(options, 1, `the file is ${NOT_TEXT[type]}`)
      const known = typeof source === 'string' ? 'utf-8' : (charsetOfMark(piece) ?? options.encoding)
      decoder = createDecoder(known ?? (await guess(piece)))
    } else if (open && piece.some((byte) => byte > 0x7f)) decoder = createDecoder(await guess(piece))
    const more = piece.length === PIECE
    let text: string
    try {
      // The last piece is streamed too: in one call, some versions of Node decode Windows-1252 as Latin-1.
      text = carried + decoder.decode(piece, { stream: true }) + (more ? '' : decoder.decode())
    } catch {
      const lossy = new TextDecoder(decoder.encoding).decode(piece)
      // The piece may start inside a character, which is no fault.
      const at = lineAfter(lossy.slice(0, lossy.search(/[^\ufffd]\ufffd/) + 1))
      throw fault(options, at, `the text is not valid ${decoder.encoding.toUpperCase()}; ${NAME_IT}`)
    }
    // A line end at the end of a piece may go on in the next.
    carried = more ? /\r{0,2}\n?$/.exec(text.slice(-3))![0] : ''
    // Files that were joined with `cat` have a byte order mark each.
    text = unify(text.slice(0, text.length - carried.length)).replaceAll('\n\ufeff', '\n')
    line += countBreaks(text)
    yield text
  }
}
