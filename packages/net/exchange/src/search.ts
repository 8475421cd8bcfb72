import { type BlockSource, messageOf, type SourceFinder } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** One reason for all, since making an error for every block would show in a profile. */
export const NO_LONGER_NEEDED: Error = /* @__PURE__ */ Object.freeze(new Error('the block is no longer needed'))

/** Asks every finder at once for the sources of one block. */
export class Search {
  readonly started: number = Date.now()
  readonly failures: string[] = []
  readonly #stop = new AbortController()
  #running: number

  constructor(finders: readonly SourceFinder[], cid: CID, onSource: (source: BlockSource) => void, onEnd: () => void) {
    const { signal } = this.#stop
    this.#running = finders.length
    for (const finder of finders) {
      void (async () => {
        try {
          for await (const source of finder.find(cid, { signal })) {
            if (signal.aborted) break
            onSource(source)
          }
        } catch (error) {
          if (!signal.aborted) this.failures.push(`${finder.name}: ${messageOf(error)}`)
        }
      })().then(() => {
        if (--this.#running === 0 && !signal.aborted) onEnd()
      })
    }
  }

  get running(): boolean {
    return this.#running > 0 && !this.#stop.signal.aborted
  }

  stop(): void {
    this.#stop.abort(NO_LONGER_NEEDED)
  }
}
