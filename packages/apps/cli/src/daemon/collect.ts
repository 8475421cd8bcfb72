import { type Environment, parseDuration } from '@hashloom/commands/internal'
import { HashloomError, messageOf } from '@hashloom/interface'

const MAX_TIMER = 2 ** 31 - 1

/** Collects garbage every `Datastore.GCPeriod`, counted from the end of the last run, until `signal` aborts. */
export function collectPeriodically({ config, log, node }: Environment, signal: AbortSignal): void {
  const period = parseDuration(String(config.get('Datastore.GCPeriod') ?? '1h'), 'Datastore.GCPeriod')
  if (period <= 0) throw new HashloomError('ERR_INVALID', 'Datastore.GCPeriod must be above zero')
  const timer = setTimeout(collect, Math.min(period, MAX_TIMER))
  signal.addEventListener('abort', () => clearTimeout(timer))

  async function collect(): Promise<void> {
    try {
      await (await node()).gc({ signal })
    } catch (error) {
      if (!signal.aborted) log.write('daemon', 'error', `garbage collection failed: ${messageOf(error)}`)
    }
    if (!signal.aborted) timer.refresh()
  }
}
