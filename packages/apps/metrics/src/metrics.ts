import type { ServerResponse } from 'node:http'
import type { HashloomNode } from '@hashloom/node'
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client'

/** What `createMetrics` takes beside the node. */
export interface MetricsOptions {
  /** The limit on storage in bytes, if one is enforced. */
  readonly storageMax?: number | undefined
}

/** Counts what it is told of, and reads the rest from the node when it is asked. */
export interface Metrics {
  /** Counts and times a request of HTTP, until its response closes. `route` must have few values. */
  request(server: string, response: ServerResponse, route: () => string): void
  /** Counts a collection that has ended. `freed` is in bytes. */
  collected(run: { readonly removed: number; readonly freed: number; readonly seconds: number }): void
  /** All figures, as they are now. One that cannot be read, as while a store is down, is left out. */
  text(): Promise<string>
  /** The media type of that text. */
  readonly contentType: string
}

interface Transferring {
  bandwidth?(): { readonly totalIn: number; readonly totalOut: number }
}

/** Each call has figures of its own. Those of the process, which `prom-client` gathers, run for as long as that does. */
export function createMetrics(node: HashloomNode, { storageMax }: MetricsOptions = {}): Metrics {
  const registry = new Registry()
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `hashloom_${name}`,
    help,
    registers: [registry],
  })
  // A coarse timer, so that watching the event loop does not keep an idle daemon busy.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 50 })

  function gauge(name: string, help: string, read: () => number | undefined | Promise<number | undefined>): void {
    const made = new Gauge({
      ...named(name, help),
      async collect() {
        const value = await Promise.resolve()
          .then(read)
          .catch(() => undefined)
        if (value === undefined) made.remove({})
        else made.set(value)
      },
    })
  }

  gauge('peers', 'Connected peers', () => node.network?.peers().length ?? 0)
  gauge('storage_bytes', 'The size of the repository', () => node.repository.size?.())
  gauge('storage_max_bytes', 'The limit on that size, if one is enforced', () => storageMax)
  const sync = (): ReturnType<Required<typeof node.databases>['syncSummary']> => node.databases.syncSummary!()
  gauge('sync_databases', 'Databases that replicate', async () => (await sync()).databases)
  gauge('sync_databases_behind', 'Those that lack entries which a peer has', async () => (await sync()).behind)
  gauge('sync_pending_entries', 'Entries that peers have and this node lacks', async () => (await sync()).pending)
  gauge('sync_unsent_entries', 'Entries that this node has and a peer lacks', async () => (await sync()).unsent)
  gauge('sync_lag_seconds', 'The longest that a database has been behind', async () => (await sync()).lag / 1000)

  const transfer = new Counter({
    ...named('transfer_bytes_total', 'Bytes exchanged with peers'),
    labelNames: ['direction'],
    collect() {
      const { totalIn = 0, totalOut = 0 } = (node.network as Transferring | undefined)?.bandwidth?.() ?? {}
      transfer.reset()
      transfer.inc({ direction: 'in' }, totalIn)
      transfer.inc({ direction: 'out' }, totalOut)
    },
  })
  const labelNames = ['server', 'route', 'code']
  const buckets = [0.005, 0.025, 0.1, 0.5, 2, 10, 60]
  const requests = new Histogram({ ...named('http_request_seconds', 'Requests that have ended'), labelNames, buckets })
  const active = new Gauge({ ...named('http_requests_active', 'Requests under way'), labelNames: ['server'] })
  const collections = new Histogram({
    ...named('gc_seconds', 'Collections that have ended'),
    buckets: [1, 10, 100, 1000],
  })
  const removed = new Counter(named('gc_removed_blocks_total', 'Blocks that collections have deleted'))
  const freed = new Counter(named('gc_freed_bytes_total', 'How much smaller collections have left the repository'))

  return {
    contentType: registry.contentType,
    text: () => registry.metrics(),
    request(server, response, route) {
      const start = performance.now()
      active.inc({ server })
      response.once('close', () => {
        active.dec({ server })
        const code = response.headersSent ? response.statusCode : 'none'
        requests.observe({ server, route: route(), code }, (performance.now() - start) / 1000)
      })
    },
    collected(run) {
      collections.observe(run.seconds)
      removed.inc(run.removed)
      freed.inc(run.freed)
    },
  }
}
