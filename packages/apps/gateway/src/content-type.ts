import { charsetOfMark, guessCharset } from '@hashloom/charset'
import { filetypemime } from 'magic-bytes.js'
import mime from 'mime'

/** How much of a file is looked at. */
export const SNIFF_LENGTH = 3072

/** HTML gets no charset, so that a page's own declaration holds. */
export function typeOfName(name: string): string | undefined {
  const type = name.includes('.') ? mime.getType(name.slice(name.lastIndexOf('.'))) : null
  if (type === null) return undefined
  return type.startsWith('text/') && type !== 'text/html' ? `${type}; charset=utf-8` : type
}

/** The starts by which a browser would take text for a page. */
const HTML = /^<(!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p|!--)[\s>]/i
const SVG = /^(<\?xml[^>]*>\s*)?(<![^>]*>\s*){0,8}<svg[\s>]/i

function isBinary(byte: number): boolean {
  return byte < 0x20 && byte !== 0x1b && (byte < 0x09 || byte === 0x0b || byte > 0x0d)
}

function isJson(text: string, whole: boolean): boolean {
  if (!whole) return /^(\[\s*)*(\{\s*"[^"]*"\s*:|\[\s*("|-?\d+(\.\d+)?\s*,))/.test(text)
  try {
    return /^[[{]/.test(text) && typeof JSON.parse(text) === 'object'
  } catch {
    return false
  }
}

/** The media type of a file from its first bytes. */
export async function sniffType(head: Uint8Array, size: number): Promise<string> {
  if (size === 0) return 'text/plain'
  const marked = charsetOfMark(head)
  if (marked?.startsWith('utf-16')) return `text/plain; charset=${marked}`
  // Signatures are tried only on binary data, since some are as short as the first two letters of a word.
  if (head.some(isBinary)) return filetypemime(head).find((type) => type !== '') ?? 'application/octet-stream'
  const text = new TextDecoder().decode(head).trimStart()
  if (text.startsWith('%PDF-')) return 'application/pdf'
  if (SVG.test(text)) return 'image/svg+xml'
  if (HTML.test(text)) return 'text/html'
  if (text.startsWith('<?xml')) return 'text/xml; charset=utf-8'
  if (isJson(text, head.length === size)) return 'application/json'
  return `text/plain; charset=${marked ?? (await guessCharset(head, { partial: head.length < size })) ?? 'utf-8'}`
}
