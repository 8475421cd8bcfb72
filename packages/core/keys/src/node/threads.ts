import { availableParallelism } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import type { BatchVerifier, SignatureCheck } from '../secp256k1/curve.ts'
import type { LoadedBinding } from './binding.ts'
import { answerSome, shareBatch, UNANSWERED, VALID, WORKER_SOURCE } from './shared-batch.ts'

/** Smaller batches are checked in place: they would be over before a thread had started. */
const SHARE_FROM = 32
/** Beyond this, decoding and storing on the main thread set the pace. */
const MAX_THREADS = 3
/** Checks that the main thread makes between turns of the event loop: about a millisecond. */
const TURN = 8
const IDLE_MS = 10_000

/**
 * Threads and the caller take checks from one shared batch. The caller never waits for a thread, and redoes whatever
 * one has claimed and not answered, so a thread that is slow to start, dies or is forbidden costs only speed.
 */
export function threadedVerifier(
  { binding, path }: LoadedBinding,
  verifyOne: (check: SignatureCheck) => boolean,
): BatchVerifier {
  let threads: Worker[] | undefined
  let idle: NodeJS.Timeout | undefined
  let turn: Promise<unknown> = Promise.resolve()

  function start(): Worker[] {
    const started: Worker[] = []
    try {
      while (started.length < Math.min(availableParallelism() - 1, MAX_THREADS)) {
        // Empty execArgv: the thread needs none of the loaders or flags of the process.
        const thread = new Worker(WORKER_SOURCE, { eval: true, workerData: path, execArgv: [] })
        thread.on('error', () => {}).unref()
        started.push(thread)
      }
    } catch {
      // Node's permission model can forbid threads.
    }
    idle = setTimeout(close, IDLE_MS).unref()
    return started
  }

  function close(): void {
    clearTimeout(idle)
    for (const thread of threads ?? []) void thread.terminate()
    threads = undefined
  }

  return {
    async verify(checks) {
      if (checks.length < SHARE_FROM) return checks.map(verifyOne)
      const batch = shareBatch(binding, checks)
      threads ??= start()
      idle?.refresh()
      for (const thread of threads) thread.postMessage(batch)
      // One batch at a time here, so that the oldest finishes first and the caller's own work comes before the rest.
      const answered = turn.then(async () => {
        do await setImmediate()
        while (answerSome(binding, batch, TURN))
        return checks.map((check, index) => {
          const answer = Atomics.load(batch.answers, index)
          return answer === UNANSWERED ? verifyOne(check) : answer === VALID
        })
      })
      turn = answered
      return answered
    },
    close,
  }
}
