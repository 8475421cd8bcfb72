import type { SignatureCheck } from '@hashloom/keys/secp256k1'
import { WORKER_SOURCE } from './worker-source.ts'

/** One worker, which answers in the order in which it is asked. */
export class Thread {
  readonly #url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }))
  readonly #worker = new Worker(this.#url)
  readonly #waiting: ((answers: boolean[] | undefined) => void)[] = []

  constructor(module: WebAssembly.Module, onFailure: () => void) {
    this.#worker.onmessage = ({ data }) => this.#waiting.shift()?.(data)
    this.#worker.onmessageerror = onFailure
    this.#worker.onerror = (event) => {
      event.preventDefault()
      onFailure()
    }
    this.#worker.postMessage(module)
  }

  /** Undefined if the worker is stopped first. */
  verify(checks: readonly SignatureCheck[]): Promise<boolean[] | undefined> {
    this.#worker.postMessage(checks.map(({ publicKey, digest, signature }) => [publicKey, digest, signature]))
    return new Promise((resolve) => this.#waiting.push(resolve))
  }

  stop(): void {
    this.#worker.terminate()
    URL.revokeObjectURL(this.#url)
    for (const resolve of this.#waiting.splice(0)) resolve(undefined)
  }
}
