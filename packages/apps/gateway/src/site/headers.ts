import { quote, type ReplyHeaders } from '../messages.ts'
import { patternSegments, ruleLines } from './lines.ts'

export interface HeaderRule {
  readonly pattern: readonly string[]
  readonly headers: ReplyHeaders
}

/** None of these reaches beyond the response that it is on, as a cookie or HSTS would. */
const ALLOWED = [
  'Cache-Control',
  'Content-Disposition',
  'Content-Language',
  'Content-Security-Policy',
  'Content-Security-Policy-Report-Only',
  'Content-Type',
  'X-Frame-Options',
]
/** Said twice for one path, these add up; the others are replaced. */
const LISTS = ['Cache-Control', 'Content-Language', 'Content-Security-Policy', 'Content-Security-Policy-Report-Only']

/**
 * Reads a `_headers` file: a path, then lines of `Name: value`. Headers that are not allowed are passed over, so that a
 * file written for another host works. Throws ERR_CORRUPT, naming the line, if one is malformed.
 */
export function parseHeaders(text: string): HeaderRule[] {
  const rules: HeaderRule[] = []
  for (const { text: line, fail } of ruleLines(text)) {
    if (line.startsWith('/')) {
      rules.push({ pattern: patternSegments(line), headers: {} })
      continue
    }
    const [, given, rest] =
      /^([\w-]+)\s*:(?!\/\/)(.*)$/s.exec(line) ?? fail(`${quote(line)} is neither a path nor "Name: value"`)
    const { headers } = rules.at(-1) ?? fail('a header must come after a path')
    const name = ALLOWED.find((allowed) => allowed.toLowerCase() === given!.toLowerCase())
    const value = rest!.trim()
    if (name === undefined) continue
    if (!/^[\t -~]+$/.test(value)) fail(`the value of ${name} must be printable ASCII, and not empty`)
    headers[name] = name in headers && LISTS.includes(name) ? `${headers[name]}, ${value}` : value
  }
  return rules
}

/** Each piece between asterisks is looked for once, so no pattern makes this backtrack. */
function globMatches(pattern: string, text: string): boolean {
  const pieces = pattern.split('*')
  if (pieces.length === 1) return pattern === text
  const [first, last] = [pieces.shift()!, pieces.pop()!]
  let at = first.length
  for (const piece of pieces) {
    const found = text.indexOf(piece, at)
    if (found < 0) return false
    at = found + piece.length
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length
}

/** `*` matches anything, slashes too. Before the first one, a segment such as `:name` matches any one name. */
function matches(pattern: readonly string[], names: readonly string[]): boolean {
  const wild = pattern.findIndex((part) => part.includes('*'))
  const fixed = wild < 0 ? pattern.length : wild
  if (wild < 0 ? names.length !== fixed : names.length < fixed) return false
  if (pattern.some((part, i) => i < fixed && !part.startsWith(':') && part !== names[i])) return false
  return wild < 0 || globMatches(pattern.slice(wild).join('/'), names.slice(wild).join('/'))
}

/** The headers of every rule that matches the path that was asked for or the file that is served. A later rule wins. */
export function headersFor(
  rules: readonly HeaderRule[],
  asked: readonly string[],
  served: readonly string[],
): ReplyHeaders {
  const headers: ReplyHeaders = {}
  for (const rule of rules) {
    if (matches(rule.pattern, asked) || matches(rule.pattern, served)) Object.assign(headers, rule.headers)
  }
  return headers
}
