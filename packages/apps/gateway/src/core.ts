import { encodeName } from '@hashloom/filenames'
import { type BlockReader, type Blockstore, type Denylist, HashloomError, LIMITS } from '@hashloom/interface'
import { commonHeaders, METHODS } from './common-headers.ts'
import { checkedReader, checkRoute } from './denied.ts'
import { errorReply } from './errors.ts'
import { explicitQuery, type Format, formatOf } from './formats.ts'
import { Hosts } from './hosts.ts'
import { HttpError, type Incoming, quote, type Reply, type ReplyHeaders, type StreamBody } from './messages.ts'
import { resolveName } from './names.ts'
import type { GatewayOptions, GatewaySource } from './options.ts'
import { homeReply } from './pages/home.ts'
import { type Consulted, RecentReplies, watched } from './recent-replies.ts'
import { fetchingReader, publicSource, RequestBlocks } from './request-blocks.ts'
import { AtRoot, NoRoute, type Route, rootCid, route as routeOf } from './route.ts'
import { serveRaw, serveValue } from './serve/block.ts'
import { serveCar } from './serve/car.ts'
import { PageIndexes } from './serve/page-index.ts'
import { serveRecord } from './serve/record.ts'
import { serveTar } from './serve/tar.ts'
import { serveWeb } from './serve/web.ts'
import { createSiteRules, type SiteRules } from './site/rules.ts'
import { encodePath, headerText, segmentsOf } from './urls.ts'
import { find, type Visit } from './visit.ts'

export interface Answer extends Reply {
  /** Set if the request was not for the gateway at all. */
  readonly unrouted?: boolean
}

/** Never rejects. The caller reads a streamed body to its end, or returns its iterator. */
export type Core = (request: Incoming) => Promise<Answer>

function checkRequest(request: Incoming, route: Route, format: Format, options: GatewayOptions): void {
  const { namespace, names, host, isolated, target } = route
  if (names.length > LIMITS.dagDepth) throw new HttpError(400, `the path is over ${LIMITS.dagDepth} names deep`)
  const long = names.find((name) => name.length * 3 > LIMITS.nameSize && encodeName(name).length > LIMITS.nameSize)
  if (long !== undefined) throw new HttpError(400, `the name ${quote(long)} is over ${LIMITS.nameSize} bytes`)
  // A worker's scope is its directory, which for /ipfs/<cid> would be all content.
  if (request.header('service-worker') === 'script' && !isolated && names.length === 0 && !target.trailingSlash) {
    throw new HttpError(400, 'navigator.serviceWorker: registration is not allowed for this scope')
  }
  if (host?.deserializedResponses ?? options.deserializedResponses ?? true) return
  const verifiable =
    namespace === 'ipns'
      ? format.name === 'ipns-record'
      : format.name === 'car' || (format.name === 'raw' && names.length === 0)
  if (!verifiable)
    throw new HttpError(406, 'only trustless requests are accepted on this gateway: raw blocks, CARs and IPNS records')
}

async function serve(visit: Visit, rules: SiteRules, pages: PageIndexes): Promise<Reply> {
  const { name } = visit.format
  if (name === 'car') return serveCar(visit)
  if (name === undefined || name === 'json' || name === 'cbor') return serveWeb(visit, rules, pages)
  const found = await find(visit, visit.route.names)
  return name === 'raw' ? serveRaw(visit, found) : name === 'tar' ? serveTar(visit, found) : serveValue(visit, found)
}

/** A body that calls `end` once it is done with, whichever way. */
function guarded({ first, rest }: StreamBody, end: () => void, onError: (error: unknown) => void): StreamBody {
  return {
    first,
    rest: {
      async next() {
        try {
          const result = await rest.next()
          if (result.done) end()
          return result
        } catch (error) {
          end()
          onError(error)
          throw error
        }
      },
      async return() {
        end()
        await rest.return?.()
        return { done: true, value: undefined }
      },
    },
  }
}

export function createCore(given: GatewaySource, options: GatewayOptions): Core {
  const { pageSize = 1, basePath = '' } = options
  if (typeof given?.blocks?.get !== 'function') {
    throw new HashloomError('ERR_INVALID', 'a gateway serves from a node, or from { blocks } with a block store')
  }
  if (!Number.isInteger(pageSize) || pageSize < 1) {
    throw new HashloomError('ERR_INVALID', `pageSize must be a whole number above 0, not ${pageSize}`)
  }
  const source = publicSource(given)
  const { names } = source
  const { denylist } = given
  const local = checkedReader(denylist, (source.repository ?? source).blocks)
  const routing = { hosts: new Hosts(options), options, names, base: segmentsOf(basePath) }
  const common = commonHeaders(options.headers)
  const rules = createSiteRules()
  const pages = new PageIndexes()
  // A reply is remembered only if all its blocks were public, so their scopes need no second look.
  const stored: BlockReader & Partial<Pick<Blockstore, 'has'>> = (given.repository ?? given).blocks
  const has = stored.has?.bind(stored)
  const recent = has && new RecentReplies(has, denylist)

  async function serveRoute(
    request: Incoming,
    route: Route,
    extra: ReplyHeaders,
    consulted: Consulted,
  ): Promise<Reply> {
    const { namespace, root, target } = route
    const { signal } = request
    const query = new URLSearchParams(target.search)
    const format = formatOf(query, request.header('accept'))
    const cid = namespace === 'ipfs' ? rootCid(root) : undefined
    checkRequest(request, route, format, options)
    const path = `/${namespace}/${[root, ...route.names].join('/')}${target.trailingSlash ? '/' : ''}`
    extra['X-Ipfs-Path'] = headerText(path)
    const explicit = explicitQuery(query, format)
    if (explicit !== undefined) extra['Content-Location'] = encodePath(target.segments, target.trailingSlash) + explicit
    if (format.name === 'ipns-record') return serveRecord(request, route, names)

    const { site, ttl } =
      cid === undefined
        ? await resolveName(names, root, signal)
        : { site: { namespace: 'ipfs', cid, segments: [] } as const, ttl: undefined }
    if (cid === undefined) await denylist?.check(site.cid, [...site.segments, ...route.names])
    const onlyCached = request.header('cache-control')?.includes('only-if-cached') === true
    const fetches = !options.noFetch && !onlyCached
    const session = fetches ? fetchingReader(source, site.cid) : undefined
    const missingStatus = onlyCached ? 412 : fetches && source.network !== undefined ? 504 : 404
    const blocks = new RequestBlocks(session ? checkedReader(denylist, session) : local, missingStatus)
    // A reply that is remembered is good for as long as these pass.
    const checked: Parameters<Denylist['check']>[] = []
    const noting: Denylist | undefined = denylist && {
      check(...path) {
        checked.push(path)
        return denylist.check(...path)
      },
    }
    let streaming = false
    try {
      const reply = await serve(
        { request, route, query, format, options, blocks, local, site, ttl, denylist: noting },
        rules,
        pages,
      )
      if (reply.isFile && namespace === 'ipfs' && blocks.few !== undefined) {
        recent?.add(request, {
          consulted,
          blocks: blocks.few,
          checked,
          reply: { ...reply, headers: { ...common, ...extra, ...reply.headers } },
        })
      }
      if (reply.body === undefined || reply.body instanceof Uint8Array) return reply
      streaming = true
      blocks.forget()
      const report = (error: unknown): void => (signal.aborted ? undefined : options.onError?.(error, request.target))
      const recycle = (chunk: Uint8Array): void => (blocks.isUnshared(chunk) ? local.recycle?.(chunk) : undefined)
      const body = guarded(reply.body, () => session?.close(), report)
      return { ...reply, body: reply.body.recyclable ? { ...body, recycle } : body }
    } finally {
      if (!streaming) session?.close()
    }
  }

  return async (incoming) => {
    const consulted: Consulted = new Map()
    const request = watched(incoming, consulted)
    const { method } = request
    const extra: ReplyHeaders = {}
    let route: Route | undefined
    let reply: Reply
    let unrouted = false
    try {
      const found = await routeOf(request, routing)
      // A browser follows no redirect of a preflight, so OPTIONS is answered before one.
      if (method === 'OPTIONS') reply = { status: 200, headers: { Allow: METHODS, 'Content-Length': '0' } }
      else if (method !== 'GET' && method !== 'HEAD') {
        throw new HttpError(405, `Method ${method} not allowed: read only access`, { headers: { Allow: METHODS } })
      } else if ('status' in found) reply = found
      else {
        route = found
        if (denylist !== undefined) await checkRoute(denylist, route)
        const known = route.namespace === 'ipfs' ? await recent?.find(incoming) : undefined
        if (known !== undefined) return known
        reply = await serveRoute(request, route, extra, consulted)
      }
    } catch (error) {
      unrouted = error instanceof NoRoute
      const home = error instanceof AtRoot && (method === 'GET' || method === 'HEAD')
      reply = home
        ? homeReply(request, encodePath(routing.base, true).slice(0, -1))
        : errorReply(error, request, options, route)
    }
    const body = method === 'HEAD' ? undefined : reply.body
    return { status: reply.status, headers: Object.assign({}, common, extra, reply.headers), body, unrouted }
  }
}
