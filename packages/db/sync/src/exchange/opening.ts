import type { ReplicaOpening } from '@hashloom/interface'
import { Flag, type Scope } from '../flow/scope.ts'

interface Listener {
  progressed(): void
  failed(error: unknown): void
}

/** Hands the parts of one opening to the log's owner, which is not called unless a part comes. */
export class Taking {
  readonly #start: () => Promise<void>
  readonly #parts: { readonly bytes: Uint8Array; readonly release: () => void }[] = []
  readonly #arrived = new Flag()
  #taken: Promise<void> | undefined
  #complete = false
  #reading = true

  constructor(opening: ReplicaOpening, from: string, scope: Scope, listener: Listener) {
    this.#start = async () => {
      try {
        await opening.take(this.#read(scope, listener), { from, signal: scope.signal })
      } catch (error) {
        if (!scope.ended) listener.failed(error)
      }
      this.#discard()
    }
    scope.onEnd(() => this.#discard())
  }

  add(bytes: Uint8Array, release: () => void): void {
    if (this.#reading) this.#parts.push({ bytes, release })
    else release()
    this.#arrived.raise()
    this.#taken ??= this.#start()
  }

  /** No more parts come. Resolves to whether there were any, once they are taken in. */
  async finish(): Promise<boolean> {
    this.#complete = true
    this.#arrived.raise()
    await this.#taken
    return this.#taken !== undefined
  }

  async *#read(scope: Scope, listener: Listener): AsyncGenerator<Uint8Array> {
    for (;;) {
      scope.check()
      const part = this.#parts.shift()
      if (part) {
        part.release()
        listener.progressed()
        yield part.bytes
      } else if (this.#complete) return
      else await this.#arrived.wait(scope)
    }
  }

  #discard(): void {
    this.#reading = false
    for (const { release } of this.#parts.splice(0)) release()
  }
}
