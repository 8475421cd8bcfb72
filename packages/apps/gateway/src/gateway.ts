import { createCore } from './core.ts'
import type { StreamBody } from './messages.ts'
import type { GatewayOptions, GatewaySource } from './options.ts'

/** It never rejects: a failure is a response. If a body breaks off, reading it fails. */
export type Gateway = (request: Request) => Promise<Response>

function webStream({ first, rest }: StreamBody, stop: AbortController): ReadableStream<Uint8Array> {
  const waiting = [...first]
  return new ReadableStream(
    {
      start() {
        // A server may give up on a response by its request's signal alone, and never touch the body.
        const release = (): void => void rest.return?.().catch(() => {})
        if (stop.signal.aborted) release()
        else stop.signal.addEventListener('abort', release)
      },
      async pull(controller) {
        const chunk = waiting.shift() ?? (await rest.next()).value
        stop.signal.throwIfAborted()
        if (chunk === undefined) controller.close()
        else controller.enqueue(chunk)
      },
      cancel: (reason) => stop.abort(reason),
    },
    { highWaterMark: 0 },
  )
}

/** An IPFS gateway as a fetch handler, for a service worker, Deno, Bun, or any framework that speaks `Request`. */
export function createGateway(source: GatewaySource, options: GatewayOptions = {}): Gateway {
  const core = createCore(source, options)
  return async (request) => {
    const { protocol, host, pathname, search } = new URL(request.url)
    const stop = new AbortController()
    if (request.signal.aborted) stop.abort(request.signal.reason)
    request.signal.addEventListener('abort', () => stop.abort(request.signal.reason))
    const { status, headers, body } = await core({
      method: request.method,
      secure: protocol === 'https:',
      host: request.headers.get('host') ?? host,
      target: pathname + search,
      header: (name) => request.headers.get(name) ?? undefined,
      signal: stop.signal,
    })
    const content = body === undefined || body instanceof Uint8Array ? body : webStream(body, stop)
    return new Response(content as BodyInit | undefined, { status, headers })
  }
}
