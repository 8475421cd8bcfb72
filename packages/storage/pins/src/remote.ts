import { bodyBytes, connectionError, type RetryOptions, retrying, statusError } from '@hashloom/http'
import { type AbortOptions, type ErrorCode, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { pause } from '@hashloom/tasks'
import { checkText } from '@hashloom/text'
import type { CID } from 'multiformats/cid'

const STATUSES: readonly string[] = ['queued', 'pinning', 'pinned', 'failed']
const PAGE = 1000
/** The specification's limit on the CIDs in one query. */
const CIDS_AT_ONCE = 10
const REPLY_LIMIT = 16 * 1024 * 1024
/** Services allow as few as 30 requests a minute, and a large pin takes many minutes. */
const POLL_MS = { first: 1000, longest: 16_000 }

/** How far a pinning service has got. A request ends as `pinned` or `failed`. */
export type RemoteStatus = 'queued' | 'pinning' | 'pinned' | 'failed'

/** A request to pin, as a pinning service reports it. */
export interface RemotePin {
  /** The service's id for the request. One CID may have several. */
  readonly id: string
  /** As it was when the service answered. `wait` follows it. */
  readonly status: RemoteStatus
  /** As the service wrote it. */
  readonly cid: string
  /** Empty if it has none. */
  readonly name: string
  /** When the service took the request, as it wrote the time. */
  readonly created: string
  /** Addresses that the service asks to be dialled at. */
  readonly delegates: readonly string[]
  /** The service's words on the status, if it gave any. */
  readonly details?: string | undefined
}

/** Which requests to list. All that is given must match. */
export interface RemoteQuery extends AbortOptions {
  /** Only requests for one of these. */
  readonly cids?: readonly CID[] | undefined
  /** The whole name. */
  readonly name?: string | undefined
  /** The default is `['pinned']`. */
  readonly statuses?: readonly RemoteStatus[] | undefined
}

/** What goes with a request to pin. */
export interface RemoteAddOptions extends AbortOptions {
  /** A label to find the request by. It need not be unique. */
  readonly name?: string | undefined
  /** Addresses of peers that have the content. */
  readonly origins?: readonly string[] | undefined
  /** If the service has a request for this CID and name that has not failed, gives that one, and makes no second. */
  readonly reuse?: boolean | undefined
}

/** Another machine that fetches content and keeps it, through the IPFS Pinning Service API. */
export interface PinningService {
  /** Resolves when the service has taken the request, which may be long before it has the content. */
  add(cid: CID, options?: RemoteAddOptions): Promise<RemotePin>
  /**
   * Asks until the content is pinned: every `interval` milliseconds, or by default after pauses that grow from 1 to 16
   * seconds. Rejects if the service gives up.
   */
  wait(pin: RemotePin, options?: { readonly interval?: number | undefined } & AbortOptions): Promise<RemotePin>
  /** The requests that match, fetched a page at a time. */
  ls(query?: RemoteQuery): AsyncGenerator<RemotePin, void>
  /** How many requests have this status, in one round trip. */
  count(status: RemoteStatus, options?: AbortOptions): Promise<number>
  /** Withdraws the request with this `id`, so that the service may drop the content. */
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

/** A client of the IPFS Pinning Service API. `key` is the bearer token. A request that meets a busy service is made again. */
export function pinningService(
  options: { readonly endpoint: string; readonly key: string } & RetryOptions,
): PinningService {
  const endpoint = pinningEndpoint(options.endpoint)
  // Checked here, because the error of `fetch` would quote the key.
  if (!/^[\x20-\x7e]*$/.test(options.key)) throw new HashloomError('ERR_INVALID', 'the service key must be ASCII text')
  const failure = (code: ErrorCode, what: string): HashloomError =>
    new HashloomError(code, `the pinning service ${endpoint} ${what}`)

  const { retries, retryDelay } = options

  async function callOnce(method: string, path: string, { signal }: AbortOptions, body?: object): Promise<Fields> {
    const headers = { authorization: `Bearer ${options.key}`, ...(body && { 'content-type': 'application/json' }) }
    const service = `the pinning service ${endpoint}`
    const init = { method, headers, body: JSON.stringify(body), signal }
    const response = await fetch(`${endpoint}/pins${path}`, init).catch((error) => {
      throw connectionError(error, `${service} did not answer`)
    })
    const reply = parseFields(
      await bodyBytes(response, { limit: REPLY_LIMIT, what: `the reply of ${service}`, signal }),
    )
    if (response.ok) return reply
    const { status } = response
    const { reason, details } = fieldsOf(reply.error)
    const code = status === 401 || status === 403 ? 'ERR_DENIED' : status === 404 ? 'ERR_NOT_FOUND' : 'ERR_REMOTE'
    const said = [`${service} answered ${status}`, reason, details].filter((part) => typeof part === 'string')
    throw statusError(response, code, said.join(': '))
  }

  const get = (path: string, { signal }: AbortOptions): Promise<Fields> =>
    retrying(() => callOnce('GET', path, { signal }), { retries, retryDelay, signal })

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
    const { count, results } = await get(`?${new URLSearchParams(query)}`, abort)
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

  /** Undefined also if the key may add pins but not list them. */
  async function standing(cid: string, { name = '', signal }: RemoteAddOptions): Promise<RemotePin | undefined> {
    try {
      for await (const pin of pages({ status: 'queued,pinning,pinned', cid, ...(name && { name }) }, { signal })) {
        if (pin.name === name) return pin
      }
    } catch (error) {
      if (!hasCode(error, 'ERR_DENIED')) throw error
    }
    return undefined
  }

  return {
    async add(cid, { name, origins, reuse, signal } = {}) {
      checkText(name ?? '', 'the name of a pin')
      const request = { cid: String(cid), name, origins: origins?.slice(0, 20) }
      async function attempt(retried: number): Promise<RemotePin> {
        // An attempt whose answer was lost may have been taken all the same.
        const found = reuse || retried > 0 ? await standing(request.cid, { name, signal }) : undefined
        return found ?? toPin(await callOnce('POST', '', { signal }, request))
      }
      return retrying(attempt, { retries, retryDelay, signal })
    },
    async wait(first, { interval, signal } = {}) {
      let pin = first
      for (let asked = 0; pin.status !== 'pinned'; asked++) {
        if (pin.status === 'failed')
          throw failure('ERR_REMOTE', `failed to pin ${pin.cid}: ${pin.details ?? 'no reason'}`)
        if (asked > 0) await pause(interval ?? Math.min(POLL_MS.first * 2 ** (asked - 1), POLL_MS.longest), signal)
        const reply = await get(`/${encodeURIComponent(first.id)}`, { signal }).catch((cause) => {
          if (!(cause instanceof HashloomError) || cause.code === 'ERR_NOT_FOUND') throw cause
          const message = `the request to pin ${first.cid} stands, but its status is unknown: ${messageOf(cause)}`
          throw new HashloomError(cause.code, message, { cause })
        })
        pin = toPin(reply)
      }
      return pin
    },
    async *ls({ cids = [], name, statuses = ['pinned'], signal } = {}) {
      checkText(name ?? '', 'the name of a pin')
      const unknown = statuses.find((status) => !STATUSES.includes(status))
      if (unknown !== undefined)
        throw new HashloomError('ERR_INVALID', `status ${JSON.stringify(unknown)} is not valid`)
      for (let from = 0; from === 0 || from < cids.length; from += CIDS_AT_ONCE) {
        const cid = cids.slice(from, from + CIDS_AT_ONCE).join()
        yield* pages({ status: statuses.join(), ...(cid && { cid }), ...(name && { name }) }, { signal })
      }
    },
    count: async (status, abort = {}) => (await page({ status, limit: '1' }, abort)).count,
    async rm(id, { signal } = {}) {
      const attempt = (retried: number): Promise<unknown> =>
        callOnce('DELETE', `/${encodeURIComponent(id)}`, { signal }).catch((error) => {
          // An attempt whose answer was lost may have removed it.
          if (retried === 0 || !hasCode(error, 'ERR_NOT_FOUND')) throw error
        })
      await retrying(attempt, { retries, retryDelay, signal })
    },
  }
}

type Fields = Readonly<Record<string, unknown>>

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {}
}

/** A reply that is not JSON has no fields, which the caller reports in its own words. */
function parseFields(bytes: Uint8Array): Fields {
  try {
    return fieldsOf(JSON.parse(new TextDecoder().decode(bytes)))
  } catch {
    return {}
  }
}
