import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type Blockstore,
  type BlockWriter,
  hasCode,
  type Repository,
} from '@hashloom/interface'
import { blockNotFound, overlay } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { databaseOf } from './entries.ts'
import { claim, declareScope, hasScopes, publish, type Stores, scopesOfBlock } from './table.ts'

/** The blocks that anybody may be given. All others are absent, also those that another process has just stored. */
export function publicBlocks(repository: Stores): Blockstore {
  return visibleBlocks(repository, undefined)
}

/** The public blocks and those of `scope`, for reading. Write through `inScope`. */
export function scopedBlocks(repository: Stores, scope: string): BlockReader {
  return visibleBlocks(repository, scope)
}

/** `declareScope`, and then `inScope`. */
export async function enterScope(repository: Repository, scope: string, own: readonly CID[]): Promise<Repository> {
  await declareScope(repository, scope, own)
  return inScope(repository, scope)
}

/**
 * The repository as one private database sees it. What is written through it is in `scope` before it is stored, and
 * reads find the blocks of that scope and the public ones.
 */
export function inScope(repository: Repository, scope: string): Repository {
  let declared = false
  async function admit(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    if (!declared) await declareScope(repository, scope)
    declared = true
    await claim(repository, scope, blocks, options)
  }
  async function putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    await admit(blocks, options)
    await repository.blocks.putMany(blocks, options)
  }

  return overlay(repository, {
    blocks: overlay(visibleBlocks(repository, scope), {
      putMany,
      put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    }),
    async commit(commit, options) {
      if (commit.blocks?.length) await admit(commit.blocks, options)
      return repository.commit(commit, options)
    },
    async lease(options) {
      const lease = await repository.lease(options)
      return overlay(lease, {
        get: reading(lease, repository, scope),
        async putMany(blocks, abort) {
          await admit(blocks, abort)
          await lease.putMany(blocks, abort)
        },
      })
    },
  })
}

/** A writer for content that the user means to publish. What a member has sent first for a private database becomes public. */
export async function inPublic(repository: Stores, writer: BlockWriter): Promise<BlockWriter> {
  if (!(await hasScopes(repository.datastore))) return writer
  return overlay(writer, {
    async putMany(blocks, options) {
      await writer.putMany(blocks, options)
      await publish(
        repository,
        blocks.map(({ cid }) => cid),
        options,
      )
    },
  })
}

function reading(source: BlockReader, { datastore }: Stores, scope: string | undefined): BlockReader['get'] {
  return async (cid, options) => {
    // The block first: its row was written before it, and so cannot be missed.
    const bytes = await source.get(cid, options)
    if (scope !== undefined && databaseOf(bytes) === scope) return bytes
    const scopes = await scopesOfBlock(datastore, { cid, bytes }, options)
    if (scopes.length === 0 || scopes.includes(scope!)) return bytes
    throw blockNotFound(cid)
  }
}

function visibleBlocks(stores: Stores, scope: string | undefined): Blockstore {
  const { blocks } = stores
  const get = reading(blocks, stores, scope)
  async function has(cid: CID, options?: AbortOptions): Promise<boolean> {
    if (!(await blocks.has(cid, options))) return false
    try {
      await get(cid, options)
      return true
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND')) return false
      throw error
    }
  }
  return overlay(blocks, {
    get,
    has,
    async *cids(options) {
      for await (const cid of blocks.cids(options)) if (await has(cid, options)) yield cid
    },
  })
}
