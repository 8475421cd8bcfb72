import type { Metrics, MultiaddrConnection, Stream } from '@libp2p/interface'

export interface Hooks {
  connection(connection: MultiaddrConnection): void
  stream(stream: Stream): void
}

/** libp2p shows its raw connections and streams only to its metrics. The user's, if there are any, still see all. */
export function withHooks(hooks: Hooks, metrics: Metrics = noMetrics()): Metrics {
  const { trackMultiaddrConnection, trackProtocolStream } = metrics
  metrics.trackMultiaddrConnection = (connection) => {
    hooks.connection(connection)
    trackMultiaddrConnection.call(metrics, connection)
  }
  metrics.trackProtocolStream = (stream) => {
    hooks.stream(stream)
    trackProtocolStream.call(metrics, stream)
  }
  return metrics
}

function noMetrics(): Metrics {
  const nothing = (): void => {}
  const metric = { update: nothing, increment: nothing, decrement: nothing, observe: nothing, reset: nothing }
  const register = (): never => ({ ...metric, timer: () => nothing }) as never
  return {
    trackMultiaddrConnection: nothing,
    trackProtocolStream: nothing,
    registerMetric: register,
    registerMetricGroup: register,
    registerCounter: register,
    registerCounterGroup: register,
    registerHistogram: register,
    registerHistogramGroup: register,
    registerSummary: register,
    registerSummaryGroup: register,
    traceFunction: <F>(_name: string, traced: F): F => traced,
    createTrace: nothing,
  }
}
