import { encodeName, percentDecode, percentEncode } from '@hashloom/filenames'
import { HttpError, quote } from './messages.ts'

/** A request's path and query. */
export interface Target {
  /** Decoded, with no empty or dot segment. */
  readonly segments: readonly string[]
  readonly trailingSlash: boolean
  /** With its `?`, or empty. It holds only what may stand in a header. */
  readonly search: string
}

/** The names in a decoded path. `..` cannot lead above the start. */
export function segmentsOf(path: string): string[] {
  const segments: string[] = []
  for (const part of path.split('/')) {
    if (part === '..') {
      if (segments.pop() === undefined)
        throw new HttpError(400, `invalid path ${quote(path)}: ".." leads above its root`)
    } else if (part !== '' && part !== '.') segments.push(part)
  }
  return segments
}

function decodePath(path: string): string {
  try {
    return percentDecode(path)
  } catch {
    throw new HttpError(400, `invalid path ${quote(path)}: it is not percent-encoded`)
  }
}

export function parseTarget(target: string): Target {
  const mark = target.indexOf('?')
  const path = mark < 0 ? target : target.slice(0, mark)
  return {
    segments: segmentsOf(decodePath(path)),
    trailingSlash: path.endsWith('/'),
    search: mark < 0 || mark === target.length - 1 ? '' : headerSafeUrl(target.slice(mark)),
  }
}

/** A parameter that holds a file's name. URLSearchParams would turn bytes that are not UTF-8 into another name. */
export function nameInQuery(search: string, key: string): string | undefined {
  const pair = search
    .slice(1)
    .split('&')
    .find((pair) => pair.startsWith(`${key}=`))
  // As in URLSearchParams, a plus is a space, and a percent sign that starts no escape stands for itself.
  return (
    pair &&
    percentDecode(
      pair
        .slice(key.length + 1)
        .replaceAll('+', ' ')
        .replace(/%(?![\da-f]{2})/gi, '%25'),
    )
  )
}

export function encodeSegment(name: string): string {
  return percentEncode(name).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
}

/** It never starts with two slashes or a backslash, which a browser would take for another host. */
export function encodePath(segments: readonly string[], trailingSlash = false): string {
  const path = segments.map((segment) => `/${encodeSegment(segment)}`).join('')
  return trailingSlash || path === '' ? `${path}/` : path
}

/** Encodes what may not stand in a URL at all, and leaves the rest as it is. */
export function headerSafeUrl(url: string): string {
  return url.replace(/[^!-~]|\\/gu, (character) => encodeURIComponent(/\p{Cs}/u.test(character) ? '\ufffd' : character))
}

/** Text as a header's value: its UTF-8 bytes, with control characters, and a space at the end, percent-encoded. */
export function headerText(text: string): string {
  if (/^[ -~]*[!-~]$/.test(text)) return text
  let value = ''
  for (const byte of encodeName(text.replace(/\p{Cc}| $/gu, encodeURIComponent))) {
    value += String.fromCharCode(byte)
  }
  return value
}

/** Percent-encoded throughout, so that no name can end the header or its quotes. */
export function contentDisposition(type: 'inline' | 'attachment', name: string): string {
  const encode = (text: string): string => encodeSegment(text).replace(/%(24|26|2B|3A|3D|40)/g, decodeURIComponent)
  return `${type}; filename="${encode(name.replace(/\P{ASCII}/gu, '_'))}"; filename*=UTF-8''${encode(name)}`
}
