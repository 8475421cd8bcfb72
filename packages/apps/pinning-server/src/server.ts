import type { IncomingMessage, ServerResponse } from 'node:http'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { accountOf } from './accounts.ts'
import { readPin, readQuery } from './input.ts'
import { Requests } from './requests.ts'
import type { RequestRow } from './rows.ts'
import { type PinningServerOptions, startWorker } from './worker.ts'

const MAX_BODY = 64 << 10
const BODY_MS = 30_000

/** By error code: the status, and the specification's name for it. */
const FAILURES: Readonly<Record<string, readonly [number, string]>> = {
  ERR_INVALID: [400, 'BAD_REQUEST'],
  ERR_NO_TOKEN: [401, 'UNAUTHORIZED'],
  ERR_NOT_FOUND: [404, 'NOT_FOUND'],
  ERR_METHOD: [405, 'METHOD_NOT_ALLOWED'],
  ERR_QUOTA: [409, 'INSUFFICIENT_FUNDS'],
  ERR_LIMIT: [413, 'PAYLOAD_TOO_LARGE'],
}

/** A listener for `node:http`, which serves `/pins`. */
export interface PinningServer {
  (request: IncomingMessage, response: ServerResponse): void
  /** Stops fetching. What is unfinished stays in the repository, for another node or the next start. */
  close(): Promise<void>
}

/** Serves a node, which stays yours to close, and starts on the requests that are waiting. */
export function createPinningServer(node: HashloomNode, options: PinningServerOptions = {}): PinningServer {
  const worker = startWorker(node, options)

  function statusOf({ id, status, created, pin, held, details }: RequestRow): object {
    const info = {
      ...(details && { status_details: details }),
      ...(status === 'pinned' && { dag_size: String(held?.bytes) }),
    }
    const delegates = node.network?.addresses.slice(0, 20) ?? []
    return { requestid: id, status, created: new Date(created).toISOString(), pin, delegates, info }
  }

  async function answer(request: IncomingMessage): Promise<[status: number, body?: object]> {
    const [, path = '', search] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '')!
    const route = /^\/pins(?:\/([^/]+))?\/?$/.exec(path)
    if (route === null) throw new HashloomError('ERR_NOT_FOUND', 'the Pinning Service API is under /pins')
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1]
    const account = token && (await accountOf(node.repository, token))
    if (!account) throw new HashloomError('ERR_NO_TOKEN', 'the access token is missing, or is not known')
    const requests = new Requests(node.repository, account)
    const [, id] = route
    if (request.method === 'POST') {
      const added = await requests.add(readPin(await readBody(request)), id)
      worker.wake()
      return [202, statusOf(added)]
    }
    if (request.method === 'DELETE' && id !== undefined) return requests.remove(id).then(() => [202])
    if (request.method !== 'GET') throw new HashloomError('ERR_METHOD', `${path} does not take ${request.method}`)
    if (id !== undefined) return [200, statusOf(await requests.get(id))]
    const { count, results } = await requests.list(readQuery(new URLSearchParams(search)))
    return [200, { count, results: results.map(statusOf) }]
  }

  function failure(error: unknown): [number, object] {
    const [status, reason] = FAILURES[(error as HashloomError).code] ?? []
    if (status !== undefined) return [status, { error: { reason, details: messageOf(error) } }]
    // Its message may name the servers behind this one.
    options.onError?.(error)
    return [503, { error: { reason: 'SERVICE_UNAVAILABLE', details: 'the service cannot answer now; try again' } }]
  }

  function handle(request: IncomingMessage, response: ServerResponse): void {
    void answer(request)
      .catch(failure)
      .then(([status, body]) => {
        const headers = { 'Content-Type': 'application/json', 'X-Content-Type-Options': 'nosniff' }
        response.writeHead(status, { ...(body && headers), ...(!request.complete && { Connection: 'close' }) })
        response.end(JSON.stringify(body))
      })
  }

  return Object.assign(handle, { close: worker.close })
}

async function readBody(request: IncomingMessage): Promise<string> {
  const timer = setTimeout(() => request.destroy(), BODY_MS)
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length
      if (size > MAX_BODY) throw new HashloomError('ERR_LIMIT', `the body is over ${MAX_BODY} bytes`)
      chunks.push(chunk)
    }
    return Buffer.concat(chunks).toString()
  } finally {
    clearTimeout(timer)
  }
}
