import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http'
import { checkName, decodeName, percentDecode, percentEncode } from '@hashloom/filenames'
import { type Datastore, messageOf } from '@hashloom/interface'
import type { Vfs } from '@hashloom/vfs'
import { type Call, etagOf, header, send } from './call.ts'
import { checkConditions, parseIf } from './conditions.ts'
import { get, put } from './content.ts'
import { lock, unlock } from './locking.ts'
import { Locks } from './locks.ts'
import { copyOrMove, mkcol, remove } from './names.ts'
import { propfind, proppatch } from './properties.ts'
import { PropertyStore } from './property-store.ts'
import { Refusal, statusOf } from './status.ts'
import { escapeXml } from './xml.ts'

/** What `createWebdav` takes. */
export interface WebdavOptions {
  /** Keeps the properties that clients set. */
  readonly datastore: Datastore
  /**
   * Throws unless the caller may use `path`, which is decoded and starts with `basePath`. It is asked for each path that
   * a request names. The error's `status` is that of the answer, and 401 asks for a password.
   */
  admit(request: IncomingMessage, path: string): void
  /** What comes before `/mfs` in a URL, such as `/webdav`. */
  readonly basePath?: string | undefined
  /** Hears of each failure that is not the client's. */
  readonly onError?: ((error: unknown) => void) | undefined
}

const METHODS: Readonly<Record<string, (call: Call) => Promise<void> | void>> = {
  OPTIONS(call) {
    call.response.setHeader('DAV', '1, 2')
    call.response.setHeader('MS-Author-Via', 'DAV')
    send(call, 200)
  },
  GET: get,
  HEAD: get,
  PUT: put,
  DELETE: remove,
  MKCOL: mkcol,
  COPY: copyOrMove,
  MOVE: copyOrMove,
  PROPFIND: propfind,
  PROPPATCH: proppatch,
  LOCK: lock,
  UNLOCK: unlock,
}

/** Files are anybody's, and this origin may control the node: no page may run one, or load one from another site. */
const HEADERS = {
  Allow: Object.keys(METHODS).join(', '),
  'Cache-Control': 'private, no-cache',
  'Content-Security-Policy': "sandbox; default-src 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
}

/** How long a connection may be silent, whether the client has stalled or content cannot be found. */
const SILENCE_MS = 300_000

function viewPath(url: string, basePath: string): string {
  if (url.includes('#')) throw new Refusal(400, 'a URL here has no fragment; write # as %23')
  // Node gives each byte of a header as one character.
  const path = decodeName(Buffer.from(url, 'latin1')).replace(/^https?:\/\/[^/]*|\?.*/gi, '')
  if (!`${path}/`.startsWith(`${basePath}/`)) throw new Refusal(502, `${JSON.stringify(path)} is outside ${basePath}/`)
  const names = path.slice(basePath.length).split('/').filter(Boolean).map(percentDecode)
  for (const name of names) checkName(name)
  return `/${names.join('/')}`
}

function fail(request: IncomingMessage, response: ServerResponse, error: unknown): void {
  if (response.headersSent) return void response.destroy()
  const status = statusOf(error)
  request.resume()
  if (status === 401) response.setHeader('WWW-Authenticate', 'Basic realm="Hashloom", charset="UTF-8"')
  if (error instanceof Refusal && error.condition !== undefined) {
    const description = `<D:responsedescription>${escapeXml(error.message)}</D:responsedescription>`
    send({ response }, status, `<D:error xmlns:D="DAV:"><D:${error.condition}/>${description}</D:error>`)
  } else response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${messageOf(error)}\n`)
}

/** Serves `vfs`. A change is committed before its answer is sent. */
export function createWebdav(vfs: Vfs, options: WebdavOptions): RequestListener {
  const { basePath = '', onError } = options
  const shared = { vfs, locks: new Locks(), properties: new PropertyStore(options.datastore) }
  const hrefOf: Call['hrefOf'] = (path, isDirectory) =>
    basePath + path.split('/').map(percentEncode).join('/') + (isDirectory && path !== '/' ? '/' : '')

  async function serve(request: IncomingMessage, response: ServerResponse, signal: AbortSignal): Promise<void> {
    function pathOf(url: string): string {
      const path = viewPath(url, basePath)
      options.admit(request, basePath + path)
      return path
    }
    const path = pathOf(request.url!)
    const method = METHODS[request.method!]
    if (method === undefined) throw new Refusal(405, `WebDAV has no method ${request.method}`)
    const lists = parseIf(header({ request }, 'if'))
    const tokens = new Set(lists.flatMap(({ conditions }) => conditions.flatMap(({ token }) => token ?? [])))
    const item = await vfs.stat(path, { signal })
    if (item?.type === 'symlink' && method !== remove && method !== copyOrMove) {
      throw new Refusal(403, `${JSON.stringify(path)} is a symlink, which WebDAV can only copy, move or delete`)
    }
    const call = { ...shared, request, response, path, item, tokens, signal, pathOf, hrefOf }
    if (await checkConditions(call, lists)) return method(call)
    if (item?.leaf) response.setHeader('ETag', etagOf(item)!)
    send(call, 304)
  }

  return (request, response) => {
    const gone = new AbortController()
    response.once('close', () => gone.abort())
    // A large copy is silent for as long as it takes.
    if (METHODS[request.method!] !== copyOrMove) request.setTimeout(SILENCE_MS)
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value)
    serve(request, response, gone.signal).catch((error) => {
      if (statusOf(error) === 500 && !gone.signal.aborted) onError?.(error)
      fail(request, response, error)
    })
  }
}
