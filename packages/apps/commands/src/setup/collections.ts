import type { Repository } from '@hashloom/interface'
import { overlay } from '@hashloom/repository'
import type { Environment } from '../context.ts'
import { formatSize } from '../text.ts'

/** Logs what each collection has freed, whoever in this process started it. */
export function loggingCollections(
  repository: Repository,
  { log, activity }: Pick<Environment, 'log' | 'activity'>,
): Repository {
  const size = async (): Promise<number | undefined> => repository.size?.().catch(() => undefined)
  return overlay(repository, {
    async startCollection(options) {
      const [start, before] = [performance.now(), await size()]
      const collection = await repository.startCollection(options)
      let removed = 0
      return {
        async *sweep(isLive, abort) {
          for await (const cid of collection.sweep(isLive, abort)) {
            removed++
            yield cid
          }
        },
        async end() {
          await collection.end()
          // What writers have added meanwhile counts against it.
          const freed = Math.max(0, (before ?? 0) - ((await size()) ?? before ?? 0))
          const seconds = Math.round(performance.now() - start) / 1000
          activity.onCollection?.({ removed, freed, seconds })
          log.write('gc', 'info', `removed ${removed} blocks and freed ${formatSize(freed)}`, {
            removed,
            freed,
            seconds,
          })
        },
      }
    },
  })
}
