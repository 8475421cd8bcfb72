import { type AbortOptions, type BlockReader, type Datastore, hasCode, type Profile } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { blockCid, DAG_PB, encodeNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import type { Committer } from './committer.ts'
import { type Difference, diff } from './diff.ts'
import { type Names, pathOf } from './errors.ts'
import { findStored } from './find.ts'

/** A change that `watch` reports. */
export interface FileChange extends Difference {
  /** The root of the file system that has this change. */
  readonly root: CID
}

/** Tells listeners that the root may have moved, in this process or another. */
export class Bell {
  readonly #datastore: Datastore
  readonly #listeners = new Set<() => void>()
  #unwatch: (() => void) | undefined

  constructor(datastore: Datastore) {
    this.#datastore = datastore
  }

  ring(): void {
    for (const listener of this.#listeners) listener()
  }

  /** Returns the function that ends this. */
  listen(listener: () => void): () => void {
    if (this.#listeners.size === 0) this.#unwatch = this.#datastore.watch?.(() => this.ring())
    this.#listeners.add(listener)
    return () => {
      if (this.#listeners.delete(listener) && this.#listeners.size === 0) this.#unwatch?.()
    }
  }
}

export interface Watched {
  readonly bell: Bell
  readonly committer: Committer
  readonly profile: Profile
  /** Finds the path, and may fetch. The trees are compared by `local`, since no peer has a block that was collected. */
  readonly reader: BlockReader
  readonly local: BlockReader
  isClosed(): boolean
}

/** Changes from this call on. A slow reader gets the difference to the newest root, so nothing piles up. */
export function watchPath(watched: Watched, names: Names, { signal }: AbortOptions): AsyncGenerator<FileChange, void> {
  const { bell, committer, profile, reader, local, isClosed } = watched
  const path = pathOf(names)
  // The root of a file system that has had no commit, which need not be stored.
  const emptyBytes = encodeNode({ type: 'directory' })
  let empty: CID | undefined
  const blocks: BlockReader = {
    get: async (cid, options) => (cid.equals(empty) ? emptyBytes : local.get(cid, options)),
  }

  async function now(): Promise<{ readonly root: CID; readonly cid: CID | undefined }> {
    const state = await committer.peek({ signal })
    if (state === undefined) {
      empty = await blockCid(emptyBytes, DAG_PB, profile)
      return { root: empty, cid: names.length === 0 ? empty : undefined }
    }
    try {
      const found = await findStored(reader, state.root, names, { signal })
      return { root: state.root, cid: found instanceof Error ? undefined : found }
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND') && (await committer.peek({ signal }))?.version !== state.version) return now()
      throw error
    }
  }

  const first = now()
  // The first `next` reports it.
  first.catch(() => {})
  let rung = true
  let left = false
  let wake = (): void => {}
  const ring = (): void => {
    rung = true
    wake()
  }

  async function* changes(): AsyncGenerator<FileChange, void> {
    const stop = bell.listen(ring)
    const stopListening = onAbort(signal, ring)
    try {
      for (let { cid: before } = await first; ; ) {
        if (!rung) {
          await new Promise<void>((resolve) => {
            wake = resolve
          })
        }
        rung = false
        signal?.throwIfAborted()
        if (left || isClosed()) return
        const { root, cid: after } = await now()
        try {
          for await (const change of diff(blocks, before, after, { path, signal })) yield { ...change, root }
        } catch (error) {
          if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
          // The old tree has been collected, or a part of one was never fetched.
          yield { type: 'changed', path, before, after, root }
        }
        before = after
      }
    } catch (error) {
      if (!isClosed() || !hasCode(error, 'ERR_CLOSED')) throw error
    } finally {
      stop()
      stopListening()
    }
  }

  const generator = changes()
  const leave = generator.return.bind(generator)
  // A plain generator would take a `return` only after the next change.
  generator.return = (value) => {
    left = true
    ring()
    return leave(value)
  }
  return generator
}
