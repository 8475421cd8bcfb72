import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { createCore } from '../core.ts'
import type { Incoming, ReplyHeaders, StreamBody } from '../messages.ts'
import type { GatewayOptions, GatewaySource } from '../options.ts'

/** The gateway's options, and those that concern its connections. */
export interface ListenerOptions extends GatewayOptions {
  /** A client that takes no bytes for this many milliseconds is dropped. The default is 60,000. */
  readonly stallTimeout?: number | undefined
}

/** With `next`, as Express and Connect pass it, a request that is not for the gateway goes on to that. */
export type GatewayListener = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** A body up to this size goes into the socket's buffer, whatever the client does. */
const BUFFERED = 16 * 1024

const CORS_LISTS = ['Access-Control-Allow-Methods', 'Access-Control-Allow-Headers', 'Access-Control-Expose-Headers']

/**
 * Gives each item a line, as Kubo does: to HTTP it is the same, but a script that checks CORS looks for the line. That
 * adds some 300 bytes, so it is only for requests with an origin, to which CORS applies.
 */
function corsLines(headers: ReplyHeaders): OutgoingHttpHeaders {
  const lines: OutgoingHttpHeaders = { ...headers }
  for (const name of CORS_LISTS) if (name in headers) lines[name] = headers[name]!.split(', ')
  return lines
}

function incomingOf(request: IncomingMessage, signal: AbortSignal): Incoming {
  const { method = 'GET', headers, socket } = request
  // Express cuts its mount point off `url`.
  const url = (request as { originalUrl?: string }).originalUrl ?? request.url ?? '/'
  const [, authority, target = url] = url.startsWith('/') ? [] : (/^https?:\/\/([^/?]*)(.*)$/is.exec(url) ?? [])
  return {
    method,
    secure: 'encrypted' in socket,
    host: authority ?? headers.host ?? '',
    target,
    header: (name) => headers[name] as string | undefined,
    signal,
  }
}

/** Resolves once the chunk has left the process, or rejects when the client has gone. */
function write(response: ServerResponse, chunk: Uint8Array, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    const abort = (): void => reject(signal.reason)
    signal.addEventListener('abort', abort)
    response.write(chunk, (error) => {
      signal.removeEventListener('abort', abort)
      if (error) reject(error)
      else resolve()
    })
  })
}

async function send(
  response: ServerResponse,
  { first, rest, recycle }: StreamBody,
  signal: AbortSignal,
): Promise<void> {
  for (const chunk of first) await write(response, chunk, signal)
  for (let next = await rest.next(); !next.done; next = await rest.next()) {
    await write(response, next.value, signal)
    recycle?.(next.value)
  }
  response.end()
}

/** Ends the connection without the rest of the length or the last chunk, so that the body cannot look whole. */
function breakOff({ httpVersion, socket }: IncomingMessage, response: ServerResponse): void {
  // In HTTP/1.0 a close is how a body ends, so only a reset tells of a failure.
  if (httpVersion === '1.0' && socket.remoteFamily !== undefined && !('encrypted' in socket)) socket.resetAndDestroy()
  else response.destroy()
}

/** The gateway as a listener for `node:http`, or as middleware. */
export function createGatewayListener(source: GatewaySource, options: ListenerOptions = {}): GatewayListener {
  const { stallTimeout = 60_000 } = options
  const core = createCore(source, options)
  // In HTTP/1 a client gives up a request only by closing its connection, so all its requests share one signal.
  const signals = new WeakMap<Socket | ServerResponse, AbortSignal>()

  function signalOf(request: IncomingMessage, response: ServerResponse): AbortSignal {
    const owner = request.httpVersionMajor === 1 ? request.socket : response
    let signal = signals.get(owner)
    if (signal === undefined) {
      const controller = new AbortController()
      signal = controller.signal
      signals.set(owner, signal)
      if (owner.destroyed) controller.abort()
      else owner.once('close', () => controller.abort())
    }
    return signal
  }

  async function answer(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void> {
    const signal = signalOf(request, response)
    // A pipelined request waits for its turn before it holds any blocks.
    if (response.socket === null) await new Promise((resolve) => response.once('socket', resolve))
    const { status, headers, body, unrouted } = await core(incomingOf(request, signal))
    if (unrouted && next !== undefined) return next()
    const whole = body === undefined || body instanceof Uint8Array
    try {
      if (!whole || (body?.length ?? 0) > BUFFERED) response.setTimeout(stallTimeout, () => response.destroy())
      response.writeHead(status, request.headers.origin === undefined ? headers : corsLines(headers))
      if (whole) response.end(body!)
      else await send(response, body, signal)
    } finally {
      if (!whole) await body.rest.return?.()
    }
  }

  return (request, response, next) => {
    answer(request, response, next).catch(() => breakOff(request, response))
  }
}
