import type { IncomingMessage, ServerResponse } from 'node:http'
import {
  type Environment,
  execute,
  nodeEnvironment,
  openRequest,
  parseDuration,
  Registry,
  TOPICS,
  VERSION,
} from '@hashloom/commands/internal'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { decodeComponent, readCall } from './call.ts'
import { Connection } from './connection.ts'
import { HttpError } from './errors.ts'
import { Gate } from './gate.ts'
import { Reply } from './reply.ts'
import { findRoute, isApiPath } from './routes.ts'

/** What `createRpcHandler` takes beside the node. */
export interface RpcOptions {
  /** Settings under Kubo's keys, such as `{ API: { Authorizations } }`. The `config` routes change a copy of them. */
  readonly config?: Readonly<Record<string, unknown>> | undefined
  /** What comes before `/api` in a URL, if your server does not take it off. */
  readonly basePath?: string | undefined
  /** Serve other machines although `API.Authorizations` is empty. Whoever reaches the port then controls the node. */
  readonly allowUnauthorized?: boolean | undefined
  /** What `shutdown` does. Without it, that route fails. */
  readonly onShutdown?: (() => void) | undefined
}

/** A listener for `node:http`, and middleware for Express and its like: other paths go to `next`, or get a 404. */
export interface RpcHandler {
  (request: IncomingMessage, response: ServerResponse, next?: () => void): void
  /** Fails the requests that are under way, refuses new ones, and resolves when their commands have stopped. */
  close(): Promise<void>
}

/** Serves a node, which stays yours to close. */
export function createRpcHandler(node: HashloomNode, options: RpcOptions = {}): RpcHandler {
  const environment = nodeEnvironment(node, { config: options.config, shutdown: options.onShutdown })
  return serveEnvironment(environment, new Registry(TOPICS), options)
}

/** @internal */
export function serveEnvironment(
  environment: Environment,
  registry: Registry,
  options: Pick<RpcOptions, 'basePath' | 'allowUnauthorized'>,
): RpcHandler {
  const { allowUnauthorized = false } = options
  const basePath = (options.basePath ?? '').replace(/\/$/, '')
  const gate = new Gate(environment.config, allowUnauthorized)
  const stallTimeout = parseDuration(String(environment.config.get('API.StallTimeout') ?? '1m'), 'API.StallTimeout')
  const running = new Map<Connection, Promise<void>>()
  let closed: Error | undefined

  async function serve(connection: Connection, reply: Reply, target: string, query: string): Promise<void> {
    if (!isApiPath(target)) throw new HttpError(404, 'ERR_NOT_FOUND', '404 page not found; RPC is under /api/v0/')
    const path = decodeComponent(target)
    if (!gate.admit(connection.request, connection.response, path)) return void connection.response.writeHead(204).end()
    if (closed) throw closed
    const route = await findRoute(path, registry)
    const call = await readCall(route, query, connection)
    const { request, end } = await openRequest({ ...call, onOpen: () => reply.open() }, environment, registry)
    const { text } = route.command
    let index = 0
    reply.output = request.output
    if (call.options.encoding === 'text' && text) {
      reply.format = { type: 'text/plain', encode: (value) => text(value, request, index++) }
    }
    // The client hears at once, however long the command takes to notice. This also ends a wait for its body.
    const fail = (): void => {
      reply.fail(request.signal.reason)
      connection.abort(request.signal.reason)
    }
    request.signal.addEventListener('abort', fail)
    const noteEnd = environment.activity.begin(route.name, call)
    try {
      const result = await execute(route.command, request)
      if ('value' in result) return await reply.single(result.value)
      for await (const value of result.values) {
        request.signal.throwIfAborted()
        const full = reply.write(value)
        if (full) await full
      }
      reply.end()
    } finally {
      request.signal.removeEventListener('abort', fail)
      noteEnd()
      end()
    }
  }

  function handle(request: IncomingMessage, response: ServerResponse, next?: () => void): void {
    const [, full = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '')!
    const target = full.startsWith(basePath) ? full.slice(basePath.length) : ''
    if (next !== undefined && !isApiPath(target)) {
      next()
      return
    }

    // The command line asks for no stall timeout: it may sit behind a pager for an hour, and its socket closes when it dies.
    const patient = request.headers['x-hashloom-patient'] === '1'
    const connection = new Connection(request, response, patient ? 0 : Math.max(0, stallTimeout))
    const reply = new Reply(connection)
    response.setHeader('Server', `hashloom/${VERSION}`)
    environment.log.write('rpc', 'debug', `${request.method} ${target}`)
    const served = serve(connection, reply, target, query).catch((error) => {
      // A coded error is the caller's to deal with. Any other is a fault here.
      const expected = error instanceof HashloomError || connection.signal.aborted
      environment.log.write('rpc', expected ? 'info' : 'error', `${target}: ${messageOf(error)}`)
      reply.fail(error)
    })
    running.set(
      connection,
      served.catch(() => void response.destroy()).finally(() => running.delete(connection)),
    )
  }

  async function close(): Promise<void> {
    closed ??= new HttpError(503, 'ERR_CLOSED', 'the server is shutting down')
    for (const connection of running.keys()) connection.abort(closed)
    await Promise.all(running.values())
  }

  return Object.assign(handle, { close })
}
