import { parseCid, parseContentPath } from '@hashloom/dag/paths'
import { hasCode, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { type Hosts, serves, withoutPort } from './hosts.ts'
import { cidLabel, domainOfLabel, inlineDomain, isDomain, keyOf, keyText } from './labels.ts'
import { HttpError, type Incoming, quote, type Reply, redirect } from './messages.ts'
import type { GatewayOptions, HostOptions, NameResolver } from './options.ts'
import { movedReply } from './pages/moved.ts'
import { encodePath, headerSafeUrl, parseTarget, type Target } from './urls.ts'

/** The content that a request is for, and how its URL names it. */
export interface Route {
  readonly namespace: 'ipfs' | 'ipns'
  readonly root: string
  /** The names under the root. */
  readonly names: readonly string[]
  readonly target: Target
  /** Whether the origin belongs to this root alone. */
  readonly isolated: boolean
  /** What to put before `/ipfs/…` to link to other content. Undefined on a DNSLink host, which serves none. */
  readonly gateway: string | undefined
  readonly host: HostOptions | undefined
}

export interface Routing {
  readonly hosts: Hosts
  readonly options: GatewayOptions
  readonly names: NameResolver | undefined
  /** The segments of `basePath`. */
  readonly base: readonly string[]
}

/** The request is not for the gateway, so a server in which it is mounted may have a use for it. */
export class NoRoute extends HttpError {
  constructor({ segments }: Target) {
    super(404, `nothing is served at ${quote(`/${segments.join('/')}`)}; content is under /ipfs/<cid> and /ipns/<name>`)
  }
}

/** Nothing is routed at the root either, but a gateway that stands alone says there what it is. */
export class AtRoot extends NoRoute {}

const HOST = /^([\w.-]*|\[[\da-f:.]+\])(:\d{0,5})?$/i

function addressRedirect(address: string, base: readonly string[]): Reply {
  if (!/^(ip[fn]s:\/\/|dweb:)/i.test(address)) throw new HttpError(400, 'the uri parameter must be ipfs:// or ipns://')
  const path = parseContentPath(address)
  const [, directory, rest] = /^[^?#]*?(\/?)([?#].*)?$/s.exec(address)!
  const root = path.namespace === 'ipns' ? path.name : `${path.cid}`
  const location = encodePath([...base, path.namespace, root, ...path.segments], directory !== '')
  return redirect(301, location + headerSafeUrl(rest ?? ''))
}

/** The CID of a path under `/ipfs`. */
export function rootCid(root: string): CID {
  try {
    return parseCid(root)
  } catch (cause) {
    throw new HttpError(400, `invalid path ${quote(`/ipfs/${root}`)}: ${messageOf(cause)}`, { cause })
  }
}

/** The label under which a root has its own origin. */
function labelOf(namespace: string, root: string, inline: boolean): string {
  if (namespace === 'ipfs') return cidLabel(rootCid(root))
  const key = keyOf(root)
  if (key !== undefined) return cidLabel(key)
  if (!isDomain(root) && !isDomain(domainOfLabel(root))) {
    throw new HttpError(400, `${quote(root)} is neither an IPNS key nor a domain`)
  }
  return inline && root.includes('.') ? inlineDomain(root) : root
}

/** The domain has no record, or could have none here. The last two are how Node's own resolver says so. */
const NO_RECORD = ['ERR_NOT_FOUND', 'ERR_INVALID', 'ERR_UNSUPPORTED', 'ENOTFOUND', 'ENODATA']

async function hasDnsLink(names: NameResolver | undefined, domain: string, signal: AbortSignal): Promise<boolean> {
  if (names === undefined || !isDomain(domain)) return false
  try {
    // One step: a domain that points to a name with no record is a site all the same.
    await names.resolve(domain, { recursive: false, signal })
    return true
  } catch (cause) {
    signal.throwIfAborted()
    if (hasCode(cause, 'ERR_BLOCKED')) throw cause
    const first = hasCode(cause, 'ERR_UNREACHABLE') ? (cause as Error).cause : cause
    if (NO_RECORD.some((code) => hasCode(first, code))) return false
    // A site whose lookup failed must not turn into a path gateway, which would lend its origin to any content.
    const status = hasCode(cause, 'ERR_TIMEOUT') ? 504 : hasCode(cause, 'ERR_CLOSED') ? 503 : 502
    const advice = "if it is no site, list it among the gateway's hosts"
    throw new HttpError(status, `cannot tell whether ${domain} has a DNSLink (${messageOf(cause)}); ${advice}`, {
      cause,
    })
  }
}

function pathRoute(target: Target, { base, options }: Routing, host: HostOptions | undefined): Route | Reply {
  if (base.some((part, i) => part !== target.segments[i])) throw new NoRoute(target)
  const [namespace, root, ...names] = target.segments.slice(base.length)
  if (namespace === undefined && options.rootRedirect) return redirect(302, headerSafeUrl(options.rootRedirect))
  // The page at the root points to paths, so a host that serves none has no use for it.
  if (namespace === undefined && host?.paths?.length !== 0) throw new AtRoot(target)
  if (namespace !== 'ipfs' && namespace !== 'ipns') throw new NoRoute(target)
  if (root === undefined) {
    throw new HttpError(400, `invalid path "/${namespace}/": it has no ${namespace === 'ipfs' ? 'CID' : 'name'}`)
  }
  const moved = (status: number, segments: string[]): Reply =>
    redirect(status, encodePath([...base, ...segments], target.trailingSlash) + target.search)
  if (namespace === 'ipfs' && (root === 'ipfs' || root === 'ipns') && names.length > 0)
    return moved(301, [root, ...names])
  const key = namespace === 'ipns' && !host?.subdomains ? keyOf(root) : undefined
  if (key !== undefined && keyText(key) !== root) return moved(302, [namespace, keyText(key), ...names])
  return { namespace, root, names, target, isolated: false, gateway: base.length > 0 ? encodePath(base) : '', host }
}

/** Reads the three forms of URL, or answers with the redirect to a better one. */
export async function route(request: Incoming, routing: Routing): Promise<Route | Reply> {
  const { hosts, options, base } = routing
  const target = parseTarget(request.target)
  const given = request.header('x-forwarded-host')?.split(',')[0]?.trim() || request.host
  if (given.length > 260 || !HOST.test(given)) throw new HttpError(400, `invalid host ${quote(given)}`)
  const name = given.toLowerCase()
  const secure = request.secure || request.header('x-forwarded-proto') === 'https'
  const toOrigin = (label: string, namespace: string, host: string, names: readonly string[]): Reply => {
    const path = encodePath(names, target.trailingSlash)
    return movedReply(`${secure ? 'https' : 'http'}://${label}.${namespace}.${host}${path}${target.search}`)
  }

  const known = hosts.find(name)
  const subdomain = known === undefined ? hosts.subdomain(given) : undefined
  if (subdomain !== undefined) {
    const { namespace, host, options: own } = subdomain
    if (!own.subdomains || !serves(own, [namespace, subdomain.root])) throw new NoRoute(target)
    const label = labelOf(namespace, subdomain.root, false)
    // Each root has one origin. A browser lowers the case of a host, so a version 0 CID comes from a client with none.
    const isVersion0 = namespace === 'ipfs' && subdomain.root.startsWith('Qm')
    if (!isVersion0 && label.toLowerCase() !== subdomain.root.toLowerCase()) {
      return toOrigin(label, namespace, host, target.segments)
    }
    const inlined = namespace === 'ipns' && !label.includes('.') && label.includes('-')
    const root = isVersion0 ? subdomain.root : inlined ? domainOfLabel(label) : label
    const gateway = `//${host}${base.length > 0 ? encodePath(base) : ''}`
    return {
      namespace: namespace as Route['namespace'],
      root,
      names: target.segments,
      target,
      isolated: true,
      gateway,
      host: own,
    }
  }

  const below = target.segments.slice(base.length)
  const claimed = known !== undefined && serves(known, below)
  const domain = withoutPort(name)
  if (
    !claimed &&
    (known?.dnsLink ?? options.dnsLink ?? true) &&
    (await hasDnsLink(routing.names, domain, request.signal))
  ) {
    return {
      namespace: 'ipns',
      root: domain,
      names: target.segments,
      target,
      isolated: true,
      gateway: undefined,
      host: known,
    }
  }

  const address = target.search.includes('uri=') && new URLSearchParams(target.search).get('uri')
  if (address && below.length <= 1) return addressRedirect(address, base)
  if (known !== undefined && !claimed && below.length > 0) throw new NoRoute(target)
  const found = pathRoute(target, routing, known)
  if ('status' in found || !known?.subdomains) return found
  const label = labelOf(found.namespace, found.root, secure || known.inlineDnsLink === true)
  return toOrigin(label, found.namespace, name, found.names)
}
