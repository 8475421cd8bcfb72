import { messageOf } from '@hashloom/interface'
import { onAbort, pause } from '@hashloom/tasks'
import { mirrorsOf, type PruneSetting } from '../config/mirrors.ts'
import type { Environment } from '../context.ts'

const LOOK_MS = 500
const PRUNE_MS = 3_600_000

/** Runs the mirrors and the pruning that the configuration names, as it changes. Resolves when all have ended. */
export async function runDrives(environment: Environment, signal: AbortSignal): Promise<void> {
  const { config, log } = environment
  /** By the text of the setting, so that a changed one is another mirror. */
  const running = new Map<string, { readonly stop: AbortController; readonly done: Promise<void> }>()
  const pruned = new Map<string, number>()
  let pruning: Promise<void> | undefined
  let lastFailure: string | undefined

  async function follow(): Promise<void> {
    const wanted = new Map(
      mirrorsOf(config).flatMap((each) => (each.Paused ? [] : [[JSON.stringify(each), each] as const])),
    )
    for (const [key, { stop, done }] of running) {
      if (wanted.has(key)) continue
      stop.abort()
      await done
      running.delete(key)
    }
    for (const [key, setting] of wanted) {
      if (running.has(key)) continue
      const { runMirror } = await import('./mirror.ts')
      const stop = new AbortController()
      const stopListening = onAbort(signal, () => stop.abort())
      running.set(key, { stop, done: runMirror(environment, setting, stop.signal).finally(stopListening) })
    }
    const isDue = (rule: PruneSetting): boolean => performance.now() >= (pruned.get(JSON.stringify(rule)) ?? 0)
    const rule = pruning ? undefined : config.get<PruneSetting[]>('Drive.Prune')?.find(isDue)
    if (rule === undefined) return
    pruned.set(JSON.stringify(rule), performance.now() + PRUNE_MS)
    pruning = prune(rule)
      .catch(
        (error) =>
          void (signal.aborted || log.write('drive', 'error', `${rule.Drive} was not pruned: ${messageOf(error)}`)),
      )
      .finally(() => (pruning = undefined))
  }

  async function prune({ Drive, Keep, OlderThan }: PruneSetting): Promise<void> {
    const node = await environment.node()
    if (!(await node.databases.list({ signal })).some(({ address }) => address === Drive)) return
    const { pruneDrive } = await import('../groups/drive/prune.ts')
    const { passwords } = await import('../groups/db/open.ts')
    const { versions } = await pruneDrive({ ...environment, signal }, Drive, {
      ...passwords({}),
      keep: Keep,
      'older-than': OlderThan,
    })
    log.write('drive', 'info', `${Drive}: pruned ${versions} versions`)
  }

  for (; !signal.aborted; await pause(LOOK_MS, signal)) {
    const failure = await follow().then(() => undefined, messageOf)
    if (failure !== undefined && failure !== lastFailure) log.write('drive', 'error', failure)
    lastFailure = failure
  }
  await Promise.all([pruning, ...[...running.values()].map(({ done }) => done)])
}
