import { bodyChunks, connectionError } from '@hashloom/http'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { decodePieces, splitLines } from '@hashloom/text'

/** How requests are sent to Kubo's RPC server. */
export interface KuboOptions {
  /** Sent with every request, such as `{ authorization: 'Bearer …' }`. */
  readonly headers?: Readonly<Record<string, string>> | undefined
  /** In place of the global `fetch`. */
  readonly fetch?: typeof fetch | undefined
}

export interface Call extends AbortOptions {
  readonly args?: readonly string[]
  readonly options?: Readonly<Record<string, string | number | boolean>>
  readonly file?: Blob
  /** The most bytes of a successful answer. */
  readonly limit?: number
}

/** Read it, or abort its call. */
export type Body = AsyncGenerator<Uint8Array, void>

export interface KuboClient {
  /** The daemon, for messages. */
  readonly name: string
  /** Resolves when the answer starts. */
  open(route: string, call?: Call): Promise<Body>
  /** Resolves to the whole answer. */
  call(route: string, call?: Call): Promise<string>
  json<T>(route: string, call?: Call): Promise<T>
}

const MAX_LINE = 4 * 1024 * 1024

/** Kubo tells its errors apart only by their text. */
const CODES = [
  [/not found locally|could not find/, 'ERR_NOT_FOUND'],
  [/experimental pubsub feature not enabled|must be run in online mode|action must be run/, 'ERR_UNSUPPORTED'],
  [/^connect \S+ failure/, 'ERR_UNREACHABLE'],
  [/failed to parse multiaddr|found no ipfs peers|invalid p2p multiaddr/, 'ERR_INVALID'],
] as const

/** `address` is a URL, or a multiaddr as in Kubo's `api` file. */
export function createClient(address: string | URL, { headers, fetch: send = fetch }: KuboOptions = {}): KuboClient {
  const base = urlOf(String(address).trim())
  const name = `Kubo at ${base}`

  async function open(
    route: string,
    { args = [], options = {}, file, limit = Infinity, signal }: Call = {},
  ): Promise<Body> {
    const query = new URLSearchParams(Object.entries(options).map(([key, value]) => [key, String(value)]))
    for (const arg of args) query.append('arg', arg)
    const form = file && new FormData()
    form?.append('file', file!)
    // Node's fetch leaves its listener on a signal until garbage is collected, so it gets one of its own.
    const own = new AbortController()
    const stopListening = onAbort(signal, () => own.abort(signal!.reason))
    function fail(cause: unknown): never {
      stopListening()
      signal?.throwIfAborted()
      throw connectionError(cause, `cannot reach ${name}`)
    }
    const request = { method: 'POST', headers, body: form, signal: own.signal }
    const response = await send(`${base}/api/v0/${route}?${query}`, request).catch(fail)

    async function* chunks(): Body {
      const what = `the answer of ${name} to ${[route, ...args.slice(0, 1)].join(' ')}`
      try {
        yield* bodyChunks(response, { limit: response.ok ? limit : MAX_LINE, what, signal })
      } finally {
        stopListening()
      }
    }

    if (response.ok) return chunks()
    const message = errorText(await textOf(chunks()))
    const denied = response.status === 401 || response.status === 403
    const code = denied ? 'ERR_DENIED' : (CODES.find(([pattern]) => pattern.test(message))?.[1] ?? 'ERR_REMOTE')
    throw new HashloomError(code, `${name} refused ${route}: ${message}`)
  }

  const call: KuboClient['call'] = async (route, given) => textOf(await open(route, given))
  return { name, open, call, json: async <T>(route: string, given?: Call) => parse<T>(await call(route, given)) }
}

async function textOf(body: Body): Promise<string> {
  const decoder = new TextDecoder()
  let text = ''
  for await (const chunk of body) text += decoder.decode(chunk, { stream: true })
  return text
}

function urlOf(address: string): string {
  const [, family, host, port, secure] =
    /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(?:\/http|(\/https|\/tls\/http))?$/.exec(address) ?? []
  const text = host ? `http${secure ? 's' : ''}://${family === 'ip6' ? `[${host}]` : host}:${port}` : address
  if (!/^https?:\/\//.test(text) || !URL.canParse(text)) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(address)} is not the URL or multiaddr of Kubo's RPC`)
  }
  const url = new URL(text)
  if (url.username !== '' || url.password !== '') {
    throw new HashloomError('ERR_INVALID', `the URL of ${url.host} holds a password: give it in \`headers\``)
  }
  return url.origin + url.pathname.replace(/(\/api\/v0)?\/*$/, '')
}

function errorText(body: string): string {
  try {
    return String(JSON.parse(body).Message ?? body)
  } catch {
    return body.trim().slice(0, 200)
  }
}

function parse<T>(text: string): T {
  try {
    return JSON.parse(text)
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `Kubo's answer is not JSON: ${JSON.stringify(text.slice(0, 80))}`, { cause })
  }
}

export async function* jsonLines<T>(body: Body): AsyncGenerator<T> {
  for await (const line of splitLines(decodePieces(body, "Kubo's answer"), { maxLength: MAX_LINE })) {
    if (line !== '') yield parse<T>(line)
  }
}
