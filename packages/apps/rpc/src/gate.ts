import { type IncomingMessage, type ServerResponse, validateHeaderName, validateHeaderValue } from 'node:http'
import { isIP } from 'node:net'
import type { Config } from '@hashloom/commands/internal'
import { HashloomError, messageOf } from '@hashloom/interface'
import { isLoopback } from './address.ts'
import { type Authorization, allows, presents, readAuthorizations } from './authorization.ts'
import { HttpError } from './errors.ts'

const EXPOSED = ['X-Stream-Output', 'X-Chunked-Output', 'X-Content-Length']
const ALLOWED = ['Accept', 'Authorization', 'Content-Type', 'Origin', 'X-Requested-With']

/** Decides who may call, from the `API` section as it was when the server started. */
export class Gate {
  readonly #authorizations: readonly Authorization[]
  readonly #hosts: readonly string[]
  readonly #headers = new Map<string, string[]>()
  readonly #origins: readonly string[]
  readonly #open: boolean

  /** With `open`, other machines need no authorisation. */
  constructor(config: Config, open: boolean) {
    this.#open = open
    this.#authorizations = readAuthorizations(config)
    this.#hosts = [config.get('API.AllowedHosts') ?? []].flat().map((host) => String(host).toLowerCase())
    for (const [name, given] of Object.entries(config.get<object>('API.HTTPHeaders') ?? {})) {
      const values = [given ?? []].flat().map(String)
      try {
        validateHeaderName(name)
        for (const value of values) validateHeaderValue(name, value)
      } catch (error) {
        throw new HashloomError('ERR_INVALID', `API.HTTPHeaders: ${messageOf(error)}`)
      }
      this.#headers.set(name.toLowerCase(), values)
    }
    this.#origins = this.#headers.get('access-control-allow-origin') ?? []
    this.#headers.delete('access-control-allow-origin')
  }

  /** Throws unless the request may go on, and sets the headers of every answer. False if it was only a preflight. */
  admit(request: IncomingMessage, response: ServerResponse, path: string): boolean {
    const { method, headers } = request
    response.setHeader('Vary', 'Origin')
    response.setHeader('X-Content-Type-Options', 'nosniff')
    if (method !== 'POST') response.setHeader('Allow', 'OPTIONS, POST')
    if (method !== 'POST' && method !== 'OPTIONS') {
      throw new HttpError(405, 'ERR_INVALID', `405 - Method Not Allowed: RPC takes POST, not ${method}`)
    }
    this.#checkHost(request)
    this.#checkOrigin(request)

    for (const [name, values] of this.#headers) response.setHeader(name, values)
    const extend = (name: string, values: readonly string[]): void =>
      void response.setHeader(name, [...values, ...(this.#headers.get(name.toLowerCase()) ?? [])].join(', '))
    extend('Access-Control-Expose-Headers', EXPOSED)
    if (headers.origin !== undefined) {
      // A wildcard is not turned into the caller's origin, which would let every site send stored credentials.
      const named = !this.#origins.includes('*') || this.#origins.includes(headers.origin)
      response.setHeader('Access-Control-Allow-Origin', named ? headers.origin : '*')
    }
    if (method === 'OPTIONS') {
      extend('Access-Control-Allow-Headers', ALLOWED)
      if (!this.#headers.has('access-control-allow-methods')) response.setHeader('Access-Control-Allow-Methods', 'POST')
      return false
    }
    this.#checkAuthorization(request, path)
    return true
  }

  /** The same checks for a request that changes nothing, and that a browser may make by being pointed at it. */
  admitReading(request: IncomingMessage, path: string): void {
    this.#checkHost(request)
    if (request.headers.origin !== undefined) this.#checkOrigin(request)
    this.#checkAuthorization(request, path)
  }

  /** As `admitReading`, but false if only a secret is lacking: a browser that is pointed at a page cannot send one. */
  admitPage(request: IncomingMessage, path: string): boolean {
    this.#checkHost(request)
    if (request.headers.origin !== undefined) this.#checkOrigin(request)
    try {
      this.#checkAuthorization(request, path)
      return true
    } catch (error) {
      if (this.#authorizations.length === 0) throw error
      return false
    }
  }

  /** The same checks for WebDAV, whose clients send a password only once they have been answered 401. */
  admitFiles(request: IncomingMessage, path: string): void {
    this.#checkHost(request)
    this.#checkOrigin(request)
    const { authorization } = request.headers
    if (this.#authorizations.length > 0 && !this.#authorizations.some((each) => presents(authorization, each))) {
      throw new HttpError(401, 'ERR_DENIED', '401 - Unauthorized: give a secret of API.Authorizations')
    }
    this.#checkAuthorization(request, path)
  }

  /** A page can point a name of its own at this machine, and then counts as the same origin. */
  #checkHost({ headers, socket }: IncomingMessage): void {
    const { localAddress } = socket
    if (headers.host === undefined || localAddress === undefined) return
    const host = headers.host.toLowerCase().replace(/^\[|\]?(:\d*)?$/g, '')
    if (isLoopback(host) || host === '0.0.0.0' || this.#hosts.includes(host) || this.#hosts.includes('*')) return
    // Behind a forwarded port, a caller knows this machine by an address that the socket does not have.
    if (isIP(host) !== 0 && !isLoopback(localAddress)) return
    throw forbidden(`the Host ${JSON.stringify(host)} is not in API.AllowedHosts`)
  }

  #checkOrigin({ headers, socket }: IncomingMessage): void {
    const { origin, referer, 'user-agent': agent = '' } = headers
    const port = String(socket.localPort)
    const own = ['127.0.0.1', 'localhost', '[::1]'].flatMap((host) => [
      `http://${host}:<port>`,
      `https://${host}:<port>`,
    ])
    const check = (from: string): void => {
      if ([...own, ...this.#origins].some((each) => each === '*' || each.replace('<port>', port) === from)) return
      throw forbidden(`the origin ${JSON.stringify(from)} is not in API.HTTPHeaders.Access-Control-Allow-Origin`)
    }
    if (origin !== undefined) check(origin)
    if (referer !== undefined)
      check(URL.canParse(referer) ? `${new URL(referer).protocol}//${new URL(referer).host}` : referer)
    if ((origin ?? referer) === undefined && agent.startsWith('Mozilla') && !agent.includes('Electron')) {
      throw forbidden('a request from a browser needs an Origin')
    }
  }

  #checkAuthorization({ headers, socket }: IncomingMessage, path: string): void {
    if (this.#authorizations.length === 0) {
      // A Unix socket has no address at either end.
      const local = socket.localAddress === undefined || isLoopback(socket.remoteAddress ?? '')
      if (local || this.#open) return
      throw forbidden('other machines are served only when API.Authorizations is set')
    }
    const known = this.#authorizations.filter((each) => presents(headers.authorization, each))
    if (known.length === 0) throw forbidden('Access Denied: give a secret of API.Authorizations, as with --api-auth')
    if (!known.some((each) => allows(each, path))) throw forbidden(`Access Denied: this secret does not allow ${path}`)
  }
}

function forbidden(reason: string): HttpError {
  return new HttpError(403, 'ERR_DENIED', `403 - Forbidden: ${reason}`)
}
