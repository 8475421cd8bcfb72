// What a client sends, checked as the specification has it.
import { parseCid } from '@hashloom/dag/paths'
import { HashloomError } from '@hashloom/interface'
import type { Pin, RequestRow } from './rows.ts'

const STATUSES = ['queued', 'pinning', 'pinned', 'failed']
const MATCHES = ['exact', 'iexact', 'partial', 'ipartial']

export interface Query {
  readonly before: number | undefined
  readonly after: number | undefined
  readonly limit: number
  matches(request: RequestRow): boolean
}

function need(holds: boolean, rule: string): asserts holds {
  if (!holds) throw new HashloomError('ERR_INVALID', rule)
}

const isText = (value: unknown): value is string => typeof value === 'string'
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

function parseObject(text: string, what: string): Record<string, unknown> {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {}
  need(isObject(value), `${what} must be a JSON object`)
  return value
}

function checkMeta(meta: unknown): Record<string, string> {
  need(
    isObject(meta) && Object.keys(meta).length <= 1000 && Object.values(meta).every(isText),
    'meta must map up to 1,000 names to strings',
  )
  return meta as Record<string, string>
}

export function readPin(body: string): Pin {
  const { cid, name, origins, meta } = parseObject(body, 'the body')
  need(isText(cid), 'cid must be a string')
  parseCid(cid)
  need(name == null || (isText(name) && [...name].length <= 255), 'name must be a string of up to 255 characters')
  need(
    origins == null || (Array.isArray(origins) && origins.length <= 20 && origins.every(isText)),
    'origins must be up to 20 multiaddrs',
  )
  return {
    cid,
    name: name ?? undefined,
    origins: origins ?? undefined,
    meta: meta == null ? undefined : checkMeta(meta),
  }
}

export function readQuery(query: URLSearchParams): Query {
  const list = (name: string): string[] => query.getAll(name).flatMap((values) => values.split(','))
  function time(name: string): number | undefined {
    const text = query.get(name)
    need(
      text === null || (/^\d{4}-\d\d-\d\dT/i.test(text) && !Number.isNaN(Date.parse(text))),
      `${name} must be a time in RFC 3339`,
    )
    return text === null ? undefined : Date.parse(text)
  }
  const limit = Number(query.get('limit') ?? 10)
  need(Number.isInteger(limit) && limit >= 1 && limit <= 1000, 'limit must be from 1 to 1000')
  const statuses = query.has('status') ? list('status') : ['pinned']
  need(
    statuses.every((status) => STATUSES.includes(status)),
    `status must be among ${STATUSES.join(', ')}`,
  )
  const canonical = (cid: string): string => String(parseCid(cid).toV1())
  const cids = list('cid').map(canonical)
  need(cids.length <= 10, 'cid may list 10 at most')
  const match = query.get('match') ?? 'exact'
  need(MATCHES.includes(match), `match must be one of ${MATCHES.join(', ')}`)
  const fold = (text: string): string => (match.startsWith('i') ? text.toLowerCase() : text)
  const name = query.has('name') ? fold(query.get('name')!) : undefined
  const meta = Object.entries(checkMeta(parseObject(query.get('meta') ?? '{}', 'meta')))
  return {
    before: time('before'),
    after: time('after'),
    limit,
    matches: ({ status, pin }) =>
      statuses.includes(status) &&
      (cids.length === 0 || cids.includes(canonical(pin.cid))) &&
      (name === undefined ||
        (match.endsWith('exact') ? fold(pin.name ?? '') === name : fold(pin.name ?? '').includes(name))) &&
      meta.every(([key, value]) => pin.meta?.[key] === value),
  }
}
