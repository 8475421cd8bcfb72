// https://specs.ipfs.tech/http-gateways/web-redirects-file/
import { HttpError, quote } from '../messages.ts'
import { encodeSegment, headerSafeUrl, segmentsOf } from '../urls.ts'
import { type Line, patternSegments, ruleLines } from './lines.ts'

export interface RedirectRule {
  /** Without the splat. A segment that starts with a colon is a placeholder. */
  readonly from: readonly string[]
  /** What the rest must start with, if the rule ends in `*`. */
  readonly splat: string | undefined
  readonly to: string
  readonly status: number
}

export type Outcome = { readonly status: number } & ({ readonly location: string } | { readonly names: string[] })

const REDIRECTS = ['301', '302', '303', '307', '308']
const IN_PLACE = ['200', '404', '410', '451']
/** A rule can repeat a placeholder thousands of times. */
const MAX_LOCATION = 16 * 1024

function parseRule({ text, fail }: Line): RedirectRule {
  const [source, to, status = '301', ...extra] = text.split(/\s+/) as [string, ...string[]]
  if (to === undefined || extra.length > 0) return fail('a rule is "from to [status]"')
  if (status.endsWith('!')) fail('forced redirects (or "shadowing") are not supported')
  if (!REDIRECTS.includes(status) && !IN_PLACE.includes(status)) {
    fail(`status code ${/^\d{3}$/.test(status) ? status : quote(status)} is not supported`)
  }
  if (!source.startsWith('/')) fail(`the path ${quote(source)} must begin with "/"`)
  if (source.slice(0, -1).includes('*')) fail('a path may have one asterisk, at its end')
  if (!/^\/(?!\/)/.test(to)) {
    if (!/^((https?|ipfs|ipns):)?\/\/./i.test(to))
      fail(`${quote(to)} must be a path, or an http, https, ipfs or ipns URL`)
    if (IN_PLACE.includes(status)) fail(`status ${status} needs a path of this site, not ${quote(to)}`)
  }
  const from = patternSegments(source)
  const splat = source.endsWith('*') ? from.pop()!.slice(0, -1) : undefined
  const placeholders = from.filter((part) => part.startsWith(':'))
  if (new Set(placeholders).size < placeholders.length) fail('a placeholder may stand in a path only once')
  return { from, splat, to, status: Number(status) }
}

/** Throws ERR_CORRUPT, naming the line, if a rule is malformed. */
export function parseRedirects(text: string): RedirectRule[] {
  return ruleLines(text).map(parseRule)
}

/** The percent-encoded values of the placeholders, if the path matches. */
function match({ from, splat }: RedirectRule, names: readonly string[]): Map<string, string> | undefined {
  if (splat === undefined ? names.length !== from.length : names.length <= from.length) return undefined
  if (from.some((part, i) => !part.startsWith(':') && part !== names[i])) return undefined
  if (splat && !names[from.length]!.startsWith(splat)) return undefined
  const values = new Map(from.map((part, i) => [part, encodeSegment(names[i]!)]))
  if (splat === undefined) return values
  const rest = names.slice(from.length).map((name, i) => (i === 0 ? name.slice(splat.length) : name))
  return values.set(
    ':splat',
    rest
      .filter((name) => name !== '')
      .map(encodeSegment)
      .join('/'),
  )
}

function filled(template: string, values: ReadonlyMap<string, string>): string {
  let length = template.length
  return template.replace(/:[\w-]+/g, (word) => {
    // In `:year-:month` the dash is text, and in `:post-id` it may be part of the name.
    const name = values.has(word) ? word : word.split('-')[0]!
    const value = values.get(name)
    length += value?.length ?? 0
    if (length > MAX_LOCATION) throw new HttpError(414, `_redirects leads to a URL of over ${MAX_LOCATION} bytes`)
    return value === undefined ? word : value + word.slice(name.length)
  })
}

/** The request's own parameters are kept, and replace those of the rule that have the same name. */
function withQuery(url: string, search: string): string {
  if (search === '') return url
  const [, path, fixed, fragment] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(url)!
  const own = new URLSearchParams(search)
  const kept = fixed!.split('&').filter((pair) => [...new URLSearchParams(pair).keys()].some((name) => !own.has(name)))
  return `${path}?${[...kept, search.slice(1)].join('&')}${fragment}`
}

/** What the first rule that matches a path says to do. */
export function firstMatch(
  rules: readonly RedirectRule[],
  names: readonly string[],
  search: string,
): Outcome | undefined {
  for (const rule of rules) {
    const values = match(rule, names)
    if (values === undefined) continue
    const { status } = rule
    let to = filled(rule.to, values)
    // An empty placeholder must not turn a path of this site into //another.host.
    if (!rule.to.startsWith('//')) to = to.replace(/^\/+/, '/')
    if (REDIRECTS.includes(`${status}`)) return { status, location: withQuery(headerSafeUrl(to), search) }
    return { status, names: segmentsOf(patternSegments(to.split(/[?#]/)[0]!).join('/')) }
  }
  return undefined
}
