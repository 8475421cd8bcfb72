import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http'
import { type Environment, enforcedMax, TOPICS } from '@hashloom/commands/internal'
import { messageOf } from '@hashloom/interface'
import { createMetrics } from '@hashloom/metrics'
import type { Gate } from '@hashloom/rpc/internal'
import { untilAborted, withSignal } from '@hashloom/tasks'

const METRICS = '/debug/metrics/prometheus'
const PROBE_MS = 2000

export interface Monitor {
  /** Counts the requests that `listener` serves. */
  counted(server: 'rpc' | 'gateway' | 'pinning', listener: RequestListener): RequestListener
  /** Answers for the metrics, `/health` and `/ready`, and leaves all else to `listener`. */
  before(listener: RequestListener): RequestListener
}

/** `isUp` says whether the daemon has started, and has not been told to stop. */
export async function createMonitor(environment: Environment, gate: Gate, isUp: () => boolean): Promise<Monitor> {
  const { log, config, activity } = environment
  const node = await environment.node()
  const metrics = createMetrics(node, { storageMax: enforcedMax(config) })
  activity.onCollection = metrics.collected

  /** Anybody may ask, so the cause goes to the log alone. */
  async function readiness(): Promise<[number, string]> {
    if (!isUp()) return [503, 'starting or stopping']
    const { repository } = node
    try {
      await withSignal({ timeout: PROBE_MS }, (signal) =>
        untilAborted<unknown>(repository.probe?.({ signal }) ?? repository.datastore.get('ready', { signal }), signal),
      )
      return [200, 'ready']
    } catch (error) {
      log.write('daemon', 'warn', `not ready: ${messageOf(error)}`)
      return [503, 'the repository does not answer']
    }
  }

  async function answer(
    request: IncomingMessage,
    path: string,
  ): Promise<[status: number, body: string, type?: string]> {
    if (request.method !== 'GET' && request.method !== 'HEAD') return [405, `${path} takes GET`]
    if (path !== METRICS) return path === '/health' ? [200, 'ok'] : readiness()
    gate.admitReading(request, path)
    return [200, (await metrics.text()).trimEnd(), metrics.contentType]
  }

  function logRequest({ method, url, headers, socket }: IncomingMessage, response: ServerResponse): void {
    const [start, written, remote] = [performance.now(), socket.bytesWritten, socket.remoteAddress]
    response.once('close', () => {
      const status = response.headersSent ? response.statusCode : undefined
      const ms = Math.round(performance.now() - start)
      const fields = { method, host: headers.host, url, status, bytes: socket.bytesWritten - written, ms, remote }
      log.write('gateway', 'info', `${method} ${url} ${status ?? '-'}`, { ...fields, whole: response.writableFinished })
    })
  }

  return {
    counted: (server, listener) => (request, response) => {
      metrics.request(server, response, () => (server === 'rpc' ? topicOf(request) : request.method!))
      if (server === 'gateway' && log.wants('gateway', 'info')) logRequest(request, response)
      listener(request, response)
    },
    before: (listener) => (request, response) => {
      const path = request.url!.split('?', 1)[0]!
      if (path !== METRICS && path !== '/health' && path !== '/ready') return listener(request, response)
      void answer(request, path)
        .catch((error): [number, string] => [error.status ?? 500, messageOf(error)])
        .then(([status, body, type = 'text/plain; charset=utf-8']) => {
          response.writeHead(status, {
            'Content-Type': type,
            'Cache-Control': 'no-store',
            'X-Content-Type-Options': 'nosniff',
          })
          response.end(`${body}\n`)
        })
    },
  }
}

/** The first word of the command, if there is such a one, so that no client can make up labels. */
function topicOf({ url }: IncomingMessage): string {
  const topic = /^\/api\/(?:v0|hashloom\/v1)\/(\w+)/.exec(url!)?.[1]
  return topic !== undefined && Object.hasOwn(TOPICS, topic) ? topic : 'other'
}
