import { type AbortOptions, type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

const STATUSES: readonly string[] = ['queued', 'pinning', 'pinned', 'failed']
const PAGE = 1000
/** The specification's limit on the CIDs in one query. */
const CIDS_AT_ONCE = 10
const REPLY_LIMIT = 16 * 1024 * 1024

export type RemoteStatus = 'queued' | 'pinning' | 'pinned' | 'failed'

export interface RemotePin {
  /** The service's id for the request. One CID may have several. */
  readonly id: string
  readonly status: RemoteStatus
  /** As the service wrote it. */
  readonly cid: string
  readonly name: string
  readonly created: string
  /** Addresses that the service asks to be dialled at. */
  readonly delegates: readonly string[]
  /** The service's words on the status, if it gave any. */
  readonly details?: string | undefined
}

export interface RemoteQuery extends AbortOptions {
  readonly cids?: readonly CID[] | undefined
  /** The whole name. */
  readonly name?: string | undefined
  /** The default is `['pinned']`. */
  readonly statuses?: readonly RemoteStatus[] | undefined
}

export interface RemoteAddOptions extends AbortOptions {
  readonly name?: string | undefined
  /** Addresses of peers that have the content. */
  readonly origins?: readonly string[] | undefined
}

export interface PinningService {
  /** Resolves when the service has taken the request, which may be long before it has the content. */
  add(cid: CID, options?: RemoteAddOptions): Promise<RemotePin>
  /** Asks every `interval` milliseconds (500) until the content is pinned. Rejects if the service gives up. */
  wait(pin: RemotePin, options?: { readonly interval?: number | undefined } & AbortOptions): Promise<RemotePin>
  ls(query?: RemoteQuery): AsyncGenerator<RemotePin, void>
  count(status: RemoteStatus, options?: AbortOptions): Promise<number>
  rm(id: string, options?: AbortOptions): Promise<void>
}

/** The endpoint in its usual form, with no final slash. Throws ERR_INVALID. */
export function pinningEndpoint(endpoint: string): string {
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined
  const refuse = (why: string): HashloomError => new HashloomError('ERR_INVALID', `service endpoint ${why}`)
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.username !== '' || url.password !== '') {
    throw refuse('must be a valid HTTP URL')
  }
  const path = url.pathname.replace(/\/+$/, '')
  if (path.endsWith('/pins')) throw refuse('should be provided without the /pins suffix')
  if (url.search !== '') throw refuse('should be provided without any query parameters')
  return url.origin + path
}

/** A client of the IPFS Pinning Service API. `key` is the bearer token. */
export function pinningService(options: { readonly endpoint: string; readonly key: string }): PinningService {
  const endpoint = pinningEndpoint(options.endpoint)
  // Checked here, because the error of `fetch` would quote the key.
  if (!/^[\x20-\x7e]*$/.test(options.key)) throw new HashloomError('ERR_INVALID', 'the service key must be ASCII text')
  const failure = (code: ErrorCode, what: string): HashloomError =>
    new HashloomError(code, `the pinning service ${endpoint} ${what}`)

  async function call(method: string, path: string, { signal }: AbortOptions, body?: object): Promise<Fields> {
    const headers = { authorization: `Bearer ${options.key}`, ...(body && { 'content-type': 'application/json' }) }
    let response: Response
    let text: string | undefined
    try {
      response = await fetch(`${endpoint}/pins${path}`, { method, headers, body: JSON.stringify(body), signal })
      text = await readText(response)
    } catch (error) {
      signal?.throwIfAborted()
      throw failure('ERR_UNREACHABLE', `did not answer: ${messageOf((error as Error).cause ?? error)}`)
    }
    if (text === undefined) throw failure('ERR_LIMIT', `sent a reply of over ${REPLY_LIMIT} bytes`)
    const reply = parseFields(text)
    if (response.ok) return reply
    const { status } = response
    const { reason, details } = fieldsOf(reply.error)
    const code = status === 401 || status === 403 ? 'ERR_DENIED' : status === 404 ? 'ERR_NOT_FOUND' : 'ERR_REMOTE'
    throw failure(code, [`answered ${status}`, reason, details].filter((part) => typeof part === 'string').join(': '))
  }

  function toPin(value: unknown): RemotePin {
    const { requestid: id, status, created, pin, delegates, info } = fieldsOf(value)
    const { cid, name } = fieldsOf(pin)
    const details = fieldsOf(info).status_details
    if (typeof id !== 'string' || typeof cid !== 'string' || !STATUSES.includes(status as string)) {
      throw failure('ERR_REMOTE', 'sent something that is not the status of a pin')
    }
    return {
      id,
      cid,
      status: status as RemoteStatus,
      name: typeof name === 'string' ? name : '',
      created: String(created),
      delegates: Array.isArray(delegates) ? delegates.filter((each) => typeof each === 'string') : [],
      details: typeof details === 'string' ? details : undefined,
    }
  }

  async function page(
    query: Record<string, string>,
    abort: AbortOptions,
  ): Promise<{ count: number; pins: RemotePin[] }> {
    const { count, results } = await call('GET', `?${new URLSearchParams(query)}`, abort)
    if (typeof count !== 'number') throw failure('ERR_REMOTE', 'sent something that is not a list of pins')
    return { count, pins: Array.isArray(results) ? results.map(toPin) : [] }
  }

  async function* pages(query: Record<string, string>, abort: AbortOptions): AsyncGenerator<RemotePin, void> {
    for (let before: string | undefined; ; ) {
      const { count, pins } = await page({ ...query, limit: String(PAGE), ...(before && { before }) }, abort)
      const oldest = pins.at(-1)?.created
      if (oldest !== undefined && oldest === before) throw failure('ERR_REMOTE', 'sent the same page twice')
      yield* pins
      if (oldest === undefined || count <= pins.length) return
      before = oldest
    }
  }

  return {
    add: async (cid, { name, origins, signal } = {}) =>
      toPin(await call('POST', '', { signal }, { cid: String(cid), name, origins: origins?.slice(0, 20) })),
    async wait(first, { interval = 500, signal } = {}) {
      let pin = first
      for (let asked = 0; pin.status !== 'pinned'; asked++) {
        if (pin.status === 'failed')
          throw failure('ERR_REMOTE', `failed to pin ${pin.cid}: ${pin.details ?? 'no reason'}`)
        if (asked > 0) await new Promise((resolve) => setTimeout(resolve, interval))
        pin = toPin(await call('GET', `/${encodeURIComponent(first.id)}`, { signal }))
      }
      return pin
    },
    async *ls({ cids = [], name, statuses = ['pinned'], signal } = {}) {
      const unknown = statuses.find((status) => !STATUSES.includes(status))
      if (unknown !== undefined)
        throw new HashloomError('ERR_INVALID', `status ${JSON.stringify(unknown)} is not valid`)
      for (let from = 0; from === 0 || from < cids.length; from += CIDS_AT_ONCE) {
        const cid = cids.slice(from, from + CIDS_AT_ONCE).join()
        yield* pages({ status: statuses.join(), ...(cid && { cid }), ...(name && { name }) }, { signal })
      }
    },
    count: async (status, abort = {}) => (await page({ status, limit: '1' }, abort)).count,
    rm: async (id, abort = {}) => void (await call('DELETE', `/${encodeURIComponent(id)}`, abort)),
  }
}

type Fields = Readonly<Record<string, unknown>>

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {}
}

/** A reply that is not JSON has no fields, which the caller reports in its own words. */
function parseFields(text: string): Fields {
  try {
    return fieldsOf(JSON.parse(text))
  } catch {
    return {}
  }
}

/** Undefined if the body is over the limit. */
async function readText({ body }: Response): Promise<string | undefined> {
  const decoder = new TextDecoder()
  const reader = body?.getReader()
  let text = ''
  for (let next = await reader?.read(); next?.value !== undefined; next = await reader?.read()) {
    text += decoder.decode(next.value, { stream: true })
    if (text.length > REPLY_LIMIT) return void (await reader?.cancel())
  }
  return text
}
