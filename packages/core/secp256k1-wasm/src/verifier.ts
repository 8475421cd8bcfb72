import type { BatchVerifier, Secp256k1, SignatureCheck } from '@hashloom/keys/secp256k1'
import { Thread } from './thread.ts'

/** Fewer checks than this are over before the code has been fetched and compiled. */
const START_FROM = 128
/** Smaller batches are checked in place. */
const SHARE_FROM = 4
/** Beyond this, storing sets the pace. */
const MAX_THREADS = 2
const IDLE_MS = 10_000

async function compile(): Promise<WebAssembly.Module> {
  const { getEmbeddedSecp256k1Binary } = await import('@bitauth/libauth/build/lib/bin/secp256k1/secp256k1-wasm.js')
  return WebAssembly.compile(getEmbeddedSecp256k1Binary())
}

/**
 * Gives the answers of `curve`'s own verifier, and leaves small jobs to that. It leaves all to it where `curve` is
 * native, and once a worker has failed, as under a Content-Security-Policy that forbids one.
 */
export function wasmVerifier(curve: Secp256k1): BatchVerifier {
  const plain = curve.batchVerifier()
  if (curve.native) return plain
  let compiled: Promise<WebAssembly.Module> | undefined
  let threads: Thread[] = []
  let idle: ReturnType<typeof setTimeout> | undefined
  let checked = 0
  let failed = false

  function stop(): void {
    clearTimeout(idle)
    for (const thread of threads.splice(0)) thread.stop()
  }

  function fail(): void {
    failed = true
    stop()
  }

  async function inThreads(checks: readonly SignatureCheck[]): Promise<boolean[]> {
    compiled ??= compile()
    const module = await compiled
    const count = navigator.hardwareConcurrency > MAX_THREADS ? MAX_THREADS : 1
    if (threads.length === 0) threads = Array.from({ length: count }, () => new Thread(module, fail))
    clearTimeout(idle)
    idle = setTimeout(stop, IDLE_MS)
    const share = Math.ceil(checks.length / count)
    const answers = await Promise.all(
      threads.map((thread, at) => thread.verify(checks.slice(at * share, (at + 1) * share))),
    )
    // A thread that was stopped has given no answer.
    return answers.every((part) => part !== undefined) ? answers.flat() : plain.verify(checks)
  }

  return {
    async verify(checks) {
      checked += checks.length
      if (failed || checked < START_FROM || checks.length < SHARE_FROM) return plain.verify(checks)
      return inThreads(checks).catch(() => {
        fail()
        return plain.verify(checks)
      })
    },
    close() {
      stop()
      plain.close()
    },
  }
}
