import { HttpError, quote } from './messages.ts'

/** The responses that a client can ask for, by their name in `?format=`. */
export const MEDIA_TYPES = {
  raw: 'application/vnd.ipld.raw',
  car: 'application/vnd.ipld.car',
  tar: 'application/x-tar',
  json: 'application/json',
  cbor: 'application/cbor',
  'dag-json': 'application/vnd.ipld.dag-json',
  'dag-cbor': 'application/vnd.ipld.dag-cbor',
  'ipns-record': 'application/vnd.ipfs.ipns-record',
} as const

export type FormatName = keyof typeof MEDIA_TYPES

export interface Format {
  /** Undefined for what a browser wants. */
  readonly name: FormatName | undefined
  /** Of the media type in `Accept`, such as `dups`. */
  readonly parameters: ReadonlyMap<string, string>
}

const NAMES = /* @__PURE__ */ Object.keys(MEDIA_TYPES) as FormatName[]

/** The first of the client's favourites that is one of ours. */
function accepted(accept: string): Format | undefined {
  let best: Format | undefined
  let bestQuality = 0
  let unknown: string | undefined
  for (const choice of accept.toLowerCase().split(',')) {
    const [type, ...rest] = choice.split(';').map((part) => part.trim())
    const name = NAMES.find((each) => MEDIA_TYPES[each] === type)
    if (name === undefined) {
      if (/^application\/vnd\.ip(ld|fs)/.test(type!)) unknown = type
      continue
    }
    const pairs = rest.map((part) =>
      part
        .replaceAll('"', '')
        .split('=')
        .map((side) => side.trim()),
    )
    const parameters = new Map(pairs.map(([key, value = '']) => [key!, value]))
    const quality = Number(parameters.get('q') ?? 1)
    parameters.delete('q')
    if (quality > bestQuality) [best, bestQuality] = [{ name, parameters }, quality]
  }
  if (best === undefined && unknown !== undefined) {
    throw new HttpError(400, `unsupported response format ${quote(unknown)} requested`)
  }
  return best
}

/** `?format=` wins over `Accept`. One that is not ours is left to the site, whose query it may be. */
export function formatOf(query: URLSearchParams, accept = ''): Format {
  const name = NAMES.find((each) => each === query.get('format'))
  const relevant =
    name === undefined ? /application\/(vnd\.ip|x-tar|json|cbor)/i.test(accept) : accept.includes(MEDIA_TYPES[name])
  const asked = relevant ? accepted(accept) : undefined
  return asked !== undefined && (name ?? asked.name) === asked.name ? asked : { name, parameters: new Map() }
}

/** The query that names a negotiated response by its URL alone, so that caches keep it apart. Undefined if it does. */
export function explicitQuery(query: URLSearchParams, { name, parameters }: Format): string | undefined {
  if (name === undefined || query.get('format') === name) return undefined
  const explicit = new URLSearchParams(query)
  explicit.set('format', name)
  for (const [key, value] of parameters) if (!explicit.has(`${name}-${key}`)) explicit.set(`${name}-${key}`, value)
  explicit.sort()
  return `?${explicit}`
}
