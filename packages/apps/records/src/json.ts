import { messageOf } from '@hashloom/interface'
import {
  countBreaks,
  fault,
  MAX_RECORD_LENGTH,
  note,
  printable,
  quote,
  type ReadRecordsOptions,
  type SourceRecord,
} from './options.ts'

/** White space, commas, comment lines and the fences of a Markdown code block. */
const BETWEEN = /(?:[\s,]+|(?:\/\/|#|```)[^\n]*\n)*/y
const SCALAR = /[^\s,\]]*/y
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/** A string, which stays; what Python writes for a number that JSON lacks; or a comma before a closing bracket. */
const STRING_OR_SLIP = /"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b|-?\bInfinity\b|,(?=\s*[}\]])(?<![,[{]\s*,)/g

function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from
  pattern.test(text)
  return pattern.lastIndex
}

/** Where the value at `from` ends, or -1 if it goes on. It only matches brackets: `JSON.parse` does the judging. */
function valueEnd(text: string, from: number): number {
  if (!'{["'.includes(text[from]!)) {
    const end = skip(SCALAR, text, from + 1)
    return text.includes('\n', end) || (end < text.length && !'/#`'.includes(text[from]!)) ? end : -1
  }
  let depth = 0
  let inString = false
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (inString) {
      if (code === 0x5c) at++
      else if (code === 0x0a) return at
      else if (code === 0x22) inString = false
    } else if (code === 0x22) inString = true
    else if (code === 0x7b || code === 0x5b) depth++
    else if (code === 0x7d || code === 0x5d) depth--
    if (depth === 0 && !inString) return at + 1
  }
  return -1
}

export function looksLikeJson(head: string): boolean {
  return /^(?:\{\s*["}]|\[\s*(?:[{["]|\]\s*$))/.test(head.slice(skip(BETWEEN, head, 0)))
}

/** Whether the records are the items of one array, and not, say, an array on each line. */
function isOneArray(head: string): boolean {
  const start = skip(BETWEEN, head, 0)
  if (head[start] !== '[') return false
  const end = valueEnd(head, start)
  return end < 0 || head.slice(start, end).includes('\n') || skip(BETWEEN, `${head}\n`, end) > head.length
}

/** The values of JSON Lines, or the items of one array, without holding more than one of them. */
export async function* readJson(
  pieces: AsyncIterable<string>,
  head: string,
  options: ReadRecordsOptions,
): AsyncGenerator<SourceRecord> {
  let array = (isOneArray(head) ? 'ahead' : 'none') as 'none' | 'ahead' | 'open' | 'closed'
  let text = ''
  let line = 1
  let noted = false
  let notedNumber = false

  /** A whole number that a double would round stays text. */
  function exact(token: string): string {
    if (!/^-?\d+$/.test(token) || Number.isSafeInteger(Number(token))) return token
    if (!noted)
      note(options, line, `${quote(token)} is too large for a number, so it and others like it are read as text`)
    noted = true
    return `"${token}"`
  }

  function mend(token: string): string {
    if (token.startsWith('"')) return token
    if (token === ',') return ' '
    if (!notedNumber) note(options, line, `JSON has no ${token}, so it and others like it are read as text`)
    notedNumber = true
    return `"${token}"`
  }

  function parse(source: string, mended = false): unknown {
    try {
      const value: unknown = JSON.parse(source)
      return /\d{16}/.test(source) ? JSON.parse(source.replace(STRING_OR_NUMBER, exact)) : value
    } catch (error) {
      if (!mended) return parse(source.replace(STRING_OR_SLIP, mend), true)
      const [, cause = '', position = '0'] = /^(.*?)(?: at position (\d+).*)?$/s.exec(messageOf(error))!
      throw fault(
        options,
        line + countBreaks(source.slice(0, Number(position))),
        `this is not valid JSON (${printable(cause)})`,
      )
    }
  }

  function* drain(): Generator<SourceRecord> {
    let at = 0
    const advance = (to: number): void => {
      for (; at < to; at++) if (text.charCodeAt(at) === 0x0a) line++
    }
    for (advance(skip(BETWEEN, text, at)); at < text.length; advance(skip(BETWEEN, text, at))) {
      if (array === 'ahead' || (array === 'open' && text[at] === ']')) {
        array = array === 'ahead' ? 'open' : 'closed'
        at++
        continue
      }
      const end = valueEnd(text, at)
      if (end < 0) break
      if (array === 'closed') throw fault(options, line, 'there is more text after the end of the array')
      yield { value: parse(text.slice(at, end)), line }
      advance(end)
    }
    text = text.slice(at)
  }

  let unfinished = 0
  for await (const piece of pieces) {
    text += piece
    // Scanning a long value again for each piece would take quadratic time.
    if (text.length < unfinished * 2) continue
    for (const record of drain()) yield record
    unfinished = text.length
    if (unfinished > MAX_RECORD_LENGTH) {
      throw fault(
        options,
        line,
        'the value that starts here does not end within 16 MiB; a bracket may be missing',
        'ERR_LIMIT',
      )
    }
  }
  text += '\n'
  yield* drain()
  if (text !== '')
    throw fault(options, line, 'the value that starts here never ends; a bracket is missing, or the file is cut off')
  if (array === 'open')
    throw fault(options, line - 1, 'the array never ends; its "]" is missing, or the file is cut off')
}
