import { type AbortOptions, type BlockWriter, HashloomError, type Repository } from '@hashloom/interface'
import { inlineBytes } from '@hashloom/repository'
import { turns } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { holdReferences } from './collection.ts'
import type { Sources } from './sources.ts'
import { joinedLease } from './store.ts'
import { RAW, type Reference, record } from './table.ts'

/** How a writer treats raw blocks. */
export interface WriterOptions extends AbortOptions {
  /** Stores those that no sound source has, and makes no references, as `add --fscache` does. */
  readonly copy?: boolean | undefined
  /** Reads each block back from its source before it is recorded. For content that someone else says is there. */
  readonly check?: boolean | undefined
}

/** Takes the blocks of an import with raw leaves. It drops the leaves, so give every file an `onLeaf` from `from`. */
export interface FilestoreWriter extends BlockWriter {
  /** The `onLeaf` for the content of this file or URL. Rejects with ERR_DENIED if that is not allowed as a source. */
  from(place: string): Promise<(leaf: { readonly cid: CID; readonly offset: number; readonly length: number }) => void>
  /** Records the leaves so far. Call it before the commit that keeps them. */
  flush(): Promise<void>
  /** Lets collections take what was written and is not kept. Always call it. */
  release(): Promise<void>
}

const BATCH = 1024

export async function openWriter(
  repository: Repository,
  sources: Sources,
  { copy, check, signal }: WriterOptions = {},
): Promise<FilestoreWriter> {
  const abort = { signal }
  const lease = await repository.lease(abort)
  const joined = joinedLease(lease, repository, sources)
  const pending: Reference[] = []
  const inTurn = turns()
  let held: Promise<void> | undefined
  let failure: { readonly error: unknown } | undefined

  async function recordPending(): Promise<void> {
    const batch = pending.splice(0)
    if (batch.length === 0) return
    for (const reference of check ? batch : []) {
      const result = await sources.read(reference, abort)
      if (result instanceof Uint8Array) continue
      throw new HashloomError('ERR_INVALID', `the content that was sent is not at its source: ${result.problem}`)
    }
    held ??= holdReferences(repository, lease, abort)
    await held
    // As in Kubo, a block that is stored already gets no reference.
    const cids = batch.map(({ cid }) => cid)
    const absent = new Set((await lease.adopt(cids, abort)).map(String))
    await repository.commit({ changes: batch.filter(({ cid }) => absent.has(String(cid))).map(record) }, abort)
  }

  const flush = (): Promise<void> =>
    inTurn(async () => {
      // After a batch was lost, no later call may say that all is recorded.
      if (failure === undefined) await recordPending().catch((error: unknown) => (failure = { error }))
      if (failure !== undefined) throw failure.error
    })

  return {
    borrows: lease.borrows ?? false,
    async from(place) {
      const source = sources.name(place)
      return ({ cid, offset, length: size }) => {
        if (cid.code === RAW && size > 0 && inlineBytes(cid) === undefined) pending.push({ cid, source, offset, size })
      }
    },
    async putMany(blocks, options) {
      const leaves = blocks.filter(({ cid, bytes }) => cid.code === RAW && bytes.length > 0).map(({ cid }) => cid)
      const dropped = new Set(leaves.map(String))
      if (copy) for (const cid of await joined.adopt(leaves, options)) dropped.delete(String(cid))
      const stored = blocks.filter(({ cid }) => !dropped.has(String(cid)))
      if (stored.length > 0) await lease.putMany(stored, options)
      if (pending.length >= BATCH) await flush()
    },
    flush,
    release: () => lease.release(),
  }
}
