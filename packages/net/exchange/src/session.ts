import { checkVerifiable } from '@hashloom/hashes'
import { type Block, type BlockSession, type BlockWriter, HashloomError, hasCode } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { batched } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { createAbortRace } from './abort-race.ts'
import { Fetcher, type FetcherOptions } from './fetcher.ts'
import { NO_LONGER_NEEDED } from './search.ts'
import type { Want } from './want.ts'

interface Shared {
  readonly want: Want
  readonly stored: Promise<Uint8Array>
  readers: number
}

/** `writer` gets what is fetched. `onClose` is given a promise that settles when it is no longer used. */
export function openSession(
  options: FetcherOptions,
  writer: BlockWriter | undefined,
  onClose: (idle: Promise<unknown>) => void,
): BlockSession {
  const { local, hashers } = options
  const pending = new Map<string, Shared>()
  const store = writer && batched((blocks: Block[]) => writer.putMany(blocks))
  let lastStored: Promise<unknown> | undefined
  const race = createAbortRace()
  let fetcher: Fetcher | undefined
  let closed: HashloomError | undefined

  function start(cid: CID, key: string): Shared {
    checkVerifiable(cid, hashers)
    fetcher ??= new Fetcher(options)
    const want = fetcher.want(cid)
    const stored = want.result.then(async (bytes) => {
      lastStored = store?.({ cid, bytes })
      await lastStored
      return bytes
    })
    const shared = { want, stored, readers: 0 }
    const forget = (): boolean => pending.get(key) === shared && pending.delete(key)
    stored.then(forget, forget)
    pending.set(key, shared)
    return shared
  }

  return {
    async get(cid, { signal } = {}) {
      if (closed !== undefined) throw closed
      try {
        return await local.get(cid, { signal })
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      }
      if (closed !== undefined) throw closed
      signal?.throwIfAborted()
      const key = blockKey(cid)
      const shared = pending.get(key) ?? start(cid, key)
      shared.readers++
      try {
        return await race(shared.stored, signal)
      } finally {
        if (--shared.readers === 0 && pending.get(key) === shared) {
          pending.delete(key)
          shared.want.fail(NO_LONGER_NEEDED)
        }
      }
    },

    close() {
      if (closed !== undefined) return
      closed = new HashloomError('ERR_CLOSED', 'the block session is closed')
      fetcher?.close(closed)
      onClose(
        Promise.allSettled([...pending.values()].map(({ stored }) => stored)).then(() =>
          Promise.allSettled([lastStored]),
        ),
      )
    },
  }
}
