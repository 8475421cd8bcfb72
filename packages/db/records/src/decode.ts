import { HashloomError } from '@hashloom/interface'
import { countBreaks, fault, note, quote, type ReadRecordsOptions } from './options.ts'

export type RecordSource = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>

const PIECE = 65_536

const SIGNATURES: readonly (readonly [start: string, what: string])[] = [
  ['PK\x03\x04', 'a ZIP archive or a spreadsheet (.xlsx, .ods); save it as CSV first'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook (.xls); save it as CSV first'],
  ['\x1f\x8b', 'compressed with gzip; unpack it first'],
  ['%PDF-', 'a PDF document, not text'],
  ['\xff\xfe\0\0', 'in UTF-32; save it as UTF-8 first'],
  ['\0\0\xfe\xff', 'in UTF-32; save it as UTF-8 first'],
]

/** Some versions of Node decode Windows-1252 as Latin-1, which has control characters in these 32 places. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Pieces of one size, so that no guess depends on how the source happens to be cut. */
async function* evenPieces(source: RecordSource, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const bytes = typeof source === 'string' ? new TextEncoder().encode(source) : source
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

function detectEncoding(head: Uint8Array, options: ReadRecordsOptions): string {
  const start = String.fromCharCode(...head.subarray(0, 8))
  for (const [signature, what] of SIGNATURES)
    if (start.startsWith(signature)) throw fault(options, 1, `the file is ${what}`)
  if (start.startsWith('\xff\xfe')) return 'utf-16le'
  if (start.startsWith('\xfe\xff')) return 'utf-16be'
  if (start.startsWith('\xef\xbb\xbf')) return 'utf-8'
  if (options.encoding !== undefined) return options.encoding
  const zeros = [0, 0]
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]!++
  const [even, odd] = zeros as [number, number]
  if (Math.max(even, odd) <= head.length / 8) return 'utf-8'
  if (Math.min(even, odd) * 8 > Math.max(even, odd)) throw fault(options, 1, 'the file is binary data, not text')
  return odd > even ? 'utf-16le' : 'utf-16be'
}

function createDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true })
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${quote(encoding)} is not a known text encoding`, { cause })
  }
}

/** Western text has an accented letter here and there. Other scripts have whole runs of high bytes. */
function looksWestern(bytes: Uint8Array): boolean {
  let high = 0
  let adjacent = 0
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! < 0x80) continue
    high++
    if (bytes[i - 1]! >= 0x80) adjacent++
  }
  return adjacent * 4 <= high
}

/** CR CR LF is what a program on Windows writes when it translates CR LF once more. */
function unify(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n')
}

/** The text in pieces, with `\n` for every kind of line end and no byte order marks. */
export async function* decodeText(source: RecordSource, options: ReadRecordsOptions): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined
  let onlyAscii = options.encoding === undefined
  let line = 1
  let carried = ''
  for await (const piece of evenPieces(source, options.signal)) {
    decoder ??= createDecoder(detectEncoding(piece, options))
    const stream = piece.length === PIECE
    let text: string
    try {
      text = decoder.decode(piece, { stream })
    } catch {
      const lossy = new TextDecoder(decoder.encoding).decode(piece)
      // The piece may start inside a character, which is no fault.
      const before = lossy.slice(0, Math.max(0, lossy.search(/[^\ufffd]\ufffd/) + 1))
      const at = line + countBreaks(unify(carried + before))
      if (decoder.encoding !== 'utf-8' || !onlyAscii || /\P{ASCII}/u.test(before) || !looksWestern(piece)) {
        throw fault(
          options,
          at,
          `the text is not valid ${decoder.encoding.toUpperCase()}; save it as UTF-8, or name its encoding`,
        )
      }
      note(options, at, 'the text is not UTF-8, so it is read as Windows-1252')
      decoder = createDecoder('windows-1252')
      text = decoder.decode(piece, { stream })
    }
    if (decoder.encoding === 'windows-1252')
      text = text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]!)
    onlyAscii &&= !/\P{ASCII}/u.test(text) && !(piece.at(-1)! >= 0x80)
    text = carried + text
    // A line end at the end of a piece may go on in the next.
    carried = stream ? /\r{0,2}\n?$/.exec(text.slice(-3))![0] : ''
    // Files that were joined with `cat` have a byte order mark each.
    text = unify(text.slice(0, text.length - carried.length)).replaceAll('\n\ufeff', '\n')
    line += countBreaks(text)
    yield text
  }
}
