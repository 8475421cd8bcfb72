import type { ImmutablePath, Resolved } from '@hashloom/dag'
import { resolve } from '@hashloom/exporter'
import type { BlockReader, Denylist } from '@hashloom/interface'
import { cidText } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import type { Format } from './formats.ts'
import { type Incoming, type Reply, type ReplyHeaders, redirect } from './messages.ts'
import type { GatewayOptions } from './options.ts'
import type { Route } from './route.ts'
import { contentDisposition, encodePath, nameInQuery } from './urls.ts'

/** One request, once its root is known as a CID. */
export interface Visit {
  readonly request: Incoming
  readonly route: Route
  readonly query: URLSearchParams
  readonly format: Format
  readonly options: GatewayOptions
  readonly blocks: BlockReader
  /** Never fetches. */
  readonly local: BlockReader
  readonly denylist: Denylist | undefined
  /** What the route's root stands for. */
  readonly site: ImmutablePath
  /** How long a name's answer holds, in milliseconds. */
  readonly ttl: number | undefined
}

/** The block that a path leads to. */
export interface Found extends Resolved {
  /** The path under the site. */
  readonly names: readonly string[]
  /** The block in which each name is looked up, and then the last. */
  readonly roots: readonly CID[]
}

/** Up to this many names, a path that goes through the inside of a block is resolved once more for each. */
const RETRACED = 32

export function pathTo({ site }: Visit, names: readonly string[]): ImmutablePath {
  return { ...site, segments: [...site.segments, ...names] }
}

export async function find(visit: Visit, names: readonly string[], blocks: BlockReader = visit.blocks): Promise<Found> {
  const path = pathTo(visit, names)
  // An index page or a rewrite leads to another path than that of the request.
  await visit.denylist?.check(path.cid, path.segments)
  const options = { codecs: visit.options.codecs, signal: visit.request.signal }
  const { cid, remainder, trail } = await resolve(blocks, path, options)
  let roots = trail
  if (trail.length !== path.segments.length && path.segments.length <= RETRACED) {
    const steps = path.segments.map((_, i) =>
      resolve(visit.blocks, { ...path, segments: path.segments.slice(0, i) }, options),
    )
    roots = (await Promise.all(steps)).map((step) => step.cid)
  }
  return { cid, remainder, trail, names, roots: [...roots, cid] }
}

/** The headers that say what a response is made from, and how long it holds. */
export function cacheHeaders({ route, ttl }: Visit, roots: readonly CID[], etag: string): ReplyHeaders {
  const headers: ReplyHeaders = { Etag: etag, 'X-Ipfs-Roots': roots.map(cidText).join(',') }
  if (route.namespace === 'ipfs') headers['Cache-Control'] = 'public, max-age=29030400, immutable'
  else {
    if (ttl) headers['Cache-Control'] = `public, max-age=${Math.floor(ttl / 1000)}`
    // With no lifetime given, caches guess one from this age, so they ask again.
    headers['Last-Modified'] = new Date().toUTCString()
  }
  return headers
}

/** For what a browser is to save or show as it is, and never to guess at. */
export function downloadHeaders(
  { route }: Pick<Visit, 'route'>,
  type: string,
  name: string,
  inline = false,
): ReplyHeaders {
  return {
    'Content-Type': type,
    'Content-Disposition': contentDisposition(
      inline ? 'inline' : 'attachment',
      nameInQuery(route.target.search, 'filename') || name,
    ),
    'X-Content-Type-Options': 'nosniff',
  }
}

/** A page's relative links work only under a URL that ends in a slash. */
export function slashRedirect({ route: { target } }: Visit): Reply | undefined {
  return target.trailingSlash ? undefined : redirect(301, encodePath(target.segments, true) + target.search)
}
