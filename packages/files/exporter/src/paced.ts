import type { BlockReader } from '@hashloom/interface'
import { readInOrder, type Step } from '@hashloom/read-ahead'
import { createPacer } from '@hashloom/tasks'
import type { ReadOptions } from '@hashloom/unixfs'

/**
 * `readInOrder`, pausing now and then. A local store answers without yielding to the event loop, so a large DAG would
 * otherwise keep sockets, timers and its own abort signal waiting until its end.
 */
export function readPaced<T>(
  blocks: BlockReader,
  steps: readonly Step<T>[],
  options: ReadOptions,
): AsyncGenerator<T[], void> {
  return readInOrder(paced(blocks), steps, options)
}

function paced(blocks: BlockReader): BlockReader {
  const pace = createPacer()
  let pause: Promise<void> | undefined
  return {
    get(cid, options) {
      pause ??= pace()?.then(() => {
        pause = undefined
      })
      return pause === undefined ? blocks.get(cid, options) : pause.then(() => blocks.get(cid, options))
    },
  }
}
