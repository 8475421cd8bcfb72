// Conditional and range requests, after RFC 9110.
import { HttpError, type Incoming, quote, type Reply, type ReplyHeaders } from './messages.ts'

export interface ByteRange {
  readonly offset: number
  readonly length: number
}

function tagsIn(header: string): string[] {
  return header.match(/(W\/)?"[^"]*"|\*/g) ?? []
}

const opaque = (tag: string): string => tag.replace(/^W\//, '')

/**
 * The 304 or 412 that the request's conditions call for, if any. `modified` is a time that dates can be compared with,
 * in seconds.
 */
export function unmetCondition(request: Incoming, headers: ReplyHeaders, modified?: number): Reply | undefined {
  const { Etag: etag = '' } = headers
  const secondsIn = (name: string): number => Date.parse(request.header(name) ?? '') / 1000
  const match = request.header('if-match')
  const changed =
    match === undefined
      ? modified !== undefined && modified > secondsIn('if-unmodified-since')
      : !tagsIn(match).some((tag) => tag === '*' || (tag === etag && !etag.startsWith('W/')))
  if (changed) return { status: 412, headers: { 'Content-Length': '0' } }
  const noneMatch = request.header('if-none-match')
  const same =
    noneMatch === undefined
      ? modified !== undefined && modified <= secondsIn('if-modified-since')
      : tagsIn(noneMatch).some((tag) => tag === '*' || opaque(tag) === opaque(etag))
  if (!same) return undefined
  const { 'Content-Type': _type, 'Last-Modified': _time, ...rest } = headers
  return { status: 304, headers: rest }
}

/** The first range that can be served, or undefined for the whole. Throws a 400 or a 416. */
export function rangeOf(request: Incoming, headers: ReplyHeaders, size: number): ByteRange | undefined {
  const header = request.header('range')
  if (header === undefined || header === '') return undefined
  const invalid = (): HttpError => new HttpError(400, `invalid range request ${quote(header)}`)
  if (!/^bytes=/i.test(header)) throw invalid()
  const ranges = header
    .slice('bytes='.length)
    .split(',')
    .filter((part) => part.trim() !== '')
    .map((part) => {
      const [, first, last] = /^(\d*)-(\d*)$/.exec(part.replace(/\s/g, '')) ?? []
      if (!(first || last) || (first && last && Number(first) > Number(last))) throw invalid()
      const offset = first ? Number(first) : Math.max(0, size - Number(last))
      return { offset, length: Math.min(size, first && last ? Number(last) + 1 : size) - offset }
    })
  const condition = request.header('if-range')
  if (condition && (condition.startsWith('W/') || ![headers.Etag, headers['Last-Modified']].includes(condition))) {
    return undefined
  }
  const range = ranges.find(({ length }) => length > 0)
  if (range !== undefined || size === 0 || ranges.length === 0) return range
  throw new HttpError(416, `invalid range ${quote(header)}: it lies outside the ${size} bytes`, {
    headers: { 'Content-Range': `bytes */${size}` },
  })
}

/** The status and headers for a range of `size` bytes, or for all of them. */
export function rangeReply(headers: ReplyHeaders, size: number, range: ByteRange | undefined): Reply {
  headers['Accept-Ranges'] = 'bytes'
  headers['Content-Length'] = `${range?.length ?? size}`
  if (range !== undefined) headers['Content-Range'] = `bytes ${range.offset}-${range.offset + range.length - 1}/${size}`
  return { status: range === undefined ? 200 : 206, headers }
}

/** Bytes that are in memory, under the request's conditions and range. */
export function bytesReply(request: Incoming, headers: ReplyHeaders, bytes: Uint8Array): Reply {
  const unmet = unmetCondition(request, headers)
  if (unmet !== undefined) return unmet
  const range = rangeOf(request, headers, bytes.length)
  const body = range === undefined ? bytes : bytes.subarray(range.offset, range.offset + range.length)
  return { ...rangeReply(headers, bytes.length, range), body }
}
