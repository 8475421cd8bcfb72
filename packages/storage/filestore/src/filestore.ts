import type { AbortOptions, Repository } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { startCollection } from './collection.ts'
import { type FilestoreOptions, readAny, type SourceStatus, Sources } from './sources.ts'
import { forget, joinedBlocks, joinedLease } from './store.ts'
import { byBlock, type Reference, references } from './table.ts'
import { type FilestoreWriter, openWriter, type WriterOptions } from './writer.ts'

/** A reference, and what reading it has found. */
export interface CheckedReference extends Reference {
  /** Only `ok` means that the block can be read. */
  readonly status: SourceStatus
  /** What is wrong, in words. Undefined if it is `ok`. */
  readonly problem?: string | undefined
}

/** The references of a repository. */
export interface Filestore {
  /** Starts an import. */
  writer(options?: WriterOptions): Promise<FilestoreWriter>
  /** One reference for each block that has any. No source is read. */
  list(options?: AbortOptions): AsyncIterable<Reference>
  /** Reads a block's sources, and gives a sound one, or else the first. Undefined if it has none. */
  verify(cid: CID, options?: AbortOptions): Promise<CheckedReference | undefined>
  /** Whether the repository has a copy of its own, as after an ordinary add. */
  isCopied(cid: CID, options?: AbortOptions): Promise<boolean>
  /** Deletes a block's references, even if a pin needs them. A copy stays, and so do the sources. */
  forget(cid: CID, options?: AbortOptions): Promise<void>
}

/** A repository whose raw blocks may lie outside it. */
export interface FilestoreRepository extends Repository {
  /** Makes, lists and checks the references. */
  readonly filestore: Filestore
}

/**
 * Adds references to a repository. Use the result in its place: closing it closes `repository`. Reading a block whose
 * sources have all changed or gone rejects with ERR_CORRUPT.
 */
export function withFilestore(repository: Repository, options: FilestoreOptions): FilestoreRepository {
  const { blocks, datastore } = repository
  const sources = new Sources(options)
  return {
    datastore,
    blocks: joinedBlocks(repository, sources),
    lease: async (abort) => joinedLease(await repository.lease(abort), repository, sources),
    commit: (commit, abort) => repository.commit(commit, abort),
    startCollection: (abort) => startCollection(repository, abort),
    checkData: repository.checkData?.bind(repository),
    size: repository.size?.bind(repository),
    probe: repository.probe?.bind(repository),
    leaseAll: repository.leaseAll?.bind(repository),
    waste: repository.waste?.bind(repository),
    compact: repository.compact?.bind(repository),
    shrink: repository.shrink?.bind(repository),
    close: () => repository.close(),
    filestore: {
      writer: (settings) => openWriter(repository, sources, settings),
      async *list(abort) {
        const pace = createPacer()
        for await (const [reference] of byBlock(datastore, abort)) {
          yield reference
          await pace()
        }
      },
      async verify(cid, abort) {
        const found = await readAny(sources, references(datastore, cid, abort), abort)
        return (
          found && { ...found.reference, ...(found.result instanceof Uint8Array ? { status: 'ok' } : found.result) }
        )
      },
      isCopied: (cid, abort) => blocks.has(cid, abort),
      forget: (cid, abort) => forget(repository, cid, abort),
    },
  }
}
