import { type Content, importFile } from '@hashloom/importer'
import { type AbortOptions, type BlockWriter, HashloomError, type Repository } from '@hashloom/interface'
import { isScope } from '@hashloom/scopes'
import type { Leaf } from '../operation.ts'
import { isWhole, NOWHERE, PRIVATE_FILES, type PrivateFiles } from '../private.ts'
import { importSymlink } from '../writing.ts'
import type { FolderDrive } from './types.ts'

/** How the files of a folder get into a drive's repository: as they are, or encrypted. */
export interface Contents {
  /** Take leases for `file` from this. */
  readonly repository: Repository
  /** If so, storing costs more than hashing, and is left until a file is known to be needed. */
  readonly encrypts: boolean
  /** With no `blocks` it only hashes. `seen` is what the same file held a moment ago, if it is unchanged since. */
  file(
    open: () => Content,
    blocks: BlockWriter | undefined,
    seen: Leaf | undefined,
    options: AbortOptions,
  ): Promise<Leaf>
  symlink(target: string, blocks: BlockWriter | undefined): Promise<Leaf>
  /** Whether the repository has a file's first block, or with `whole` all of them. */
  holds(file: Leaf, whole: boolean, options: AbortOptions): Promise<boolean>
}

export async function contentsOf(drive: FolderDrive, repository: Repository): Promise<Contents> {
  const { profile } = drive
  const plain: Contents = {
    repository,
    encrypts: false,
    file: (open, blocks, _, { signal }) => importFile(blocks ?? NOWHERE, open(), { profile, signal }),
    symlink: (target, blocks) => importSymlink(target, blocks ?? NOWHERE, profile),
    holds: ({ cid }, whole, options) =>
      whole ? isWhole(repository.blocks, cid, options) : repository.blocks.has(cid, options),
  }
  if (!(await isScope(repository.datastore, drive.address))) return plain

  const files = await (drive as { [PRIVATE_FILES]?(): Promise<PrivateFiles | undefined> })[PRIVATE_FILES]?.()
  if (files === undefined) {
    throw new HashloomError(
      'ERR_INVALID',
      `${drive.address} is private, so give its handle, or a spread of it, as the drive`,
    )
  }
  return {
    repository: files.repository,
    encrypts: true,
    async file(open, blocks, seen, options) {
      if (blocks === undefined) return plain.file(open, undefined, undefined, options)
      return (seen && (await files.again(blocks, seen, open, options))) ?? files.fresh(blocks, open(), options)
    },
    symlink: (target) => plain.symlink(target, undefined),
    holds: (file, whole, options) => files.holds(file, whole, options),
  }
}
