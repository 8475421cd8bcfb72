import type { DatastoreReader } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { type Job, runJob } from './job.ts'
import { KEYS, type QueueRow, rows } from './rows.ts'

const PAGE = 64

/** What `createPinningServer` takes beside the node. */
export interface PinningServerOptions {
  /** How many requests this node fetches at once. The default is 8. */
  readonly concurrency?: number | undefined
  /** After so many milliseconds without a heartbeat, another node takes over a request. The default is 20,000. */
  readonly takeover?: number | undefined
  /** Hears of failures that are not a client's, such as a store that is down. The work is tried again. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** The oldest unfinished requests of each account, taking the accounts in turn so that none holds up another. */
async function waiting(datastore: DatastoreReader): Promise<Job[]> {
  const jobs: (Job & { readonly turn: number })[] = []
  for (let from: string | undefined; ; ) {
    let account: string | undefined
    let turn = 0
    for await (const [place, { beat }] of rows<QueueRow>(datastore, { prefix: KEYS.queue, gte: from, limit: PAGE })) {
      account ??= place.split('/')[0]!
      if (!place.startsWith(`${account}/`)) break
      jobs.push({ account, place, beat, turn: turn++ })
    }
    if (account === undefined) return jobs.sort((a, b) => a.turn - b.turn)
    // "0" is the character after "/".
    from = `${KEYS.queue}${account}0`
  }
}

/** Takes requests from the queue. A claim is dead when it has not changed for a while, so no two clocks are compared. */
export function startWorker(
  node: HashloomNode,
  options: PinningServerOptions,
): { wake(): void; close(): Promise<void> } {
  const { concurrency = 8, takeover = 20_000, onError } = options
  const running = new Map<string, { readonly stop: AbortController; readonly done: Promise<void> }>()
  /** By beat: when each claim of another node was first seen. */
  let seen = new Map<string, number>()
  let looking: Promise<void> | undefined
  let again = false
  let closed = false

  async function look(): Promise<void> {
    const jobs = await waiting(node.repository.datastore)
    const now = performance.now()
    seen = new Map(jobs.flatMap(({ beat }) => (beat === undefined ? [] : [[beat, seen.get(beat) ?? now] as const])))
    for (const job of jobs) {
      if (closed || running.size >= concurrency) return
      if (running.has(job.place) || (job.beat !== undefined && now - seen.get(job.beat)! < takeover)) continue
      const stop = new AbortController()
      const forget = (): boolean => running.delete(job.place)
      const done = runJob(node, job, takeover / 4, stop).then(
        () => void (forget() && wake()),
        (error) => void (forget() && onError?.(error)),
      )
      running.set(job.place, { stop, done })
    }
  }

  function wake(): void {
    again = !closed
    looking ??= (async () => {
      do {
        again = false
        await look().catch((error) => closed || onError?.(error))
      } while (again)
      looking = undefined
    })()
  }

  const timer = setInterval(wake, Math.min(1000, takeover / 4)).unref()
  wake()
  return {
    wake,
    async close() {
      closed = true
      clearInterval(timer)
      await looking
      for (const { stop } of running.values()) stop.abort()
      await Promise.all([...running.values()].map(({ done }) => done))
      await looking
    },
  }
}
