import { availableParallelism } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import { turns } from '@hashloom/tasks'
import type { BatchVerifier, SignatureCheck } from '../secp256k1/curve.ts'
import type { LoadedBinding } from './binding.ts'
import { answerSome, BUSY, STOP, shareBatch, UNANSWERED, VALID, WORKER_SOURCE } from './shared-batch.ts'

/** Smaller batches are checked in place. */
const SHARE_FROM = 32
/** Fewer checks than this are over before a thread has started. */
const START_FROM = 256
/** Beyond this, decoding and storing on the main thread set the pace. */
const MAX_THREADS = 3
/** Checks that the main thread makes before it lets the event loop run: about a millisecond. */
const AT_A_STRETCH = 8
const IDLE_MS = 10_000

interface Thread {
  readonly worker: Worker
  readonly state: Int32Array
}

function startThread(path: string): Thread {
  const state = new Int32Array(new SharedArrayBuffer(8))
  // Empty execArgv: the thread needs none of the loaders or flags of the process.
  const worker = new Worker(WORKER_SOURCE, { eval: true, workerData: { path, state }, execArgv: [] })
  worker.on('error', () => {}).unref()
  return { worker, state }
}

/** The addon aborts the whole process if its thread is ended inside it, as an exit does too. So this waits one check. */
function stopThread({ worker, state }: Thread): void {
  Atomics.store(state, STOP, 1)
  Atomics.wait(state, BUSY, 1, 10_000)
  void worker.terminate()
}

/** One listener for each verifier is no leak, however many there are. */
function allowListeners(change: number): void {
  if (process.getMaxListeners() > 0) process.setMaxListeners(Math.max(1, process.getMaxListeners() + change))
}

/**
 * Threads and the caller take checks from one shared batch. The caller never waits for a thread, and redoes whatever
 * one has claimed and not answered, so a thread that is slow to start, dies or is forbidden costs only speed.
 */
export function threadedVerifier(
  { binding, path }: LoadedBinding,
  verifyOne: (check: SignatureCheck) => boolean,
): BatchVerifier {
  let threads: Thread[] | undefined
  let idle: NodeJS.Timeout | undefined
  const inTurn = turns()
  let checked = 0

  function start(): Thread[] {
    const started: Thread[] = []
    try {
      while (started.length < Math.min(availableParallelism() - 1, MAX_THREADS)) started.push(startThread(path))
    } catch {
      // Node's permission model can forbid threads.
    }
    idle = setTimeout(close, IDLE_MS).unref()
    allowListeners(1)
    process.on('exit', close)
    return started
  }

  function close(): void {
    checked = 0
    if (!threads) return
    clearTimeout(idle)
    process.off('exit', close)
    allowListeners(-1)
    for (const thread of threads) stopThread(thread)
    threads = undefined
  }

  return {
    async verify(checks) {
      if (checks.length < SHARE_FROM) return checks.map(verifyOne)
      const batch = shareBatch(binding, checks)
      checked += checks.length
      if (checked >= START_FROM) threads ??= start()
      idle?.refresh()
      for (const { worker } of threads ?? []) worker.postMessage(batch)
      // One batch at a time here, so that the oldest finishes first and the caller's own work comes before the rest.
      return inTurn(async () => {
        do await setImmediate()
        while (answerSome(binding, batch, AT_A_STRETCH))
        return checks.map((check, index) => {
          const answer = Atomics.load(batch.answers, index)
          return answer === UNANSWERED ? verifyOne(check) : answer === VALID
        })
      })
    },
    close,
  }
}
