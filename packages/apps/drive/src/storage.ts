import { localSession } from '@hashloom/blockstore/session'
import type { Profile, Repository, StoreContext } from '@hashloom/interface'
import { inScope, isScope } from '@hashloom/scopes'
import { PrivateFiles } from './private.ts'
import { type OpenReader, sharing } from './shared-reader.ts'
import type { DriveTypeOptions } from './types.ts'

/** Where one drive writes and reads its content. */
export interface Storage {
  readonly repository: Repository
  readonly openReader: OpenReader
  /** Undefined unless the drive is private. */
  readonly files: PrivateFiles | undefined
}

export function storageOf(context: StoreContext, options: DriveTypeOptions, profile: Profile): () => Promise<Storage> {
  const { address } = context
  let storage: Storage | undefined
  async function choose(): Promise<Storage> {
    const isPrivate = await isScope(options.repository.datastore, address)
    const repository = isPrivate ? inScope(options.repository, address) : options.repository
    return {
      repository,
      openReader: sharing(
        (root) =>
          (isPrivate ? options.scopedSession?.(root, address) : options.session?.(root)) ??
          localSession(repository.blocks),
      ),
      files: isPrivate ? new PrivateFiles(repository, context, profile) : undefined,
    }
  }
  return async () => {
    storage ??= await choose()
    return storage
  }
}
