// Loaded into a daemon by `--import`. Prints the CPU time of each long turn of its event loop. Linux only.
import { readFileSync, writeSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'

const LEAST_MS = 10

/** That of this thread alone, in milliseconds. Unlike the clock, it does not count other programs' load. */
function cpuTime(): number {
  return Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1'), 10) / 1e6
}

if (isMainThread) {
  let last = cpuTime()
  setInterval(() => {
    const before = last
    last = cpuTime()
    if (last - before > LEAST_MS) writeSync(2, `stall ${Math.round(last - before)}\n`)
  }, 1).unref()
}
