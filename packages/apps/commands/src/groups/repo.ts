import { lstat, readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HashloomError, hasCode } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { formatSize, lines } from '../text.ts'
import { listBlocks } from './refs-local.ts'
import { compactCommand, gcCommand } from './repo-space.ts'
import { verifyCommand } from './repo-verify.ts'

/** The bytes of the files under `path`. One that goes meanwhile counts for nothing. */
async function sizeOnDisk(path: string): Promise<number> {
  try {
    const stats = await lstat(path)
    // A file that is reserved ahead is longer than the space it takes.
    if (!stats.isDirectory()) return Math.min(stats.size, stats.blocks * 512 || stats.size)
    let size = 0
    for (const name of await readdir(path)) size += await sizeOnDisk(join(path, name))
    return size
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return 0
    throw error
  }
}

/** Call it with the node open, which has then checked the format. */
async function formatVersion(directory: string | undefined): Promise<string> {
  if (directory === undefined) throw new HashloomError('ERR_INVALID', 'this node has no repository on disk')
  return (await readFile(join(directory, 'format'), 'utf8')).replace(/\D/g, '')
}

export const commands: Group = {
  'repo ls': listBlocks,
  'repo verify': verifyCommand,
  'repo gc': gcCommand,
  'repo compact': compactCommand,

  'repo stat': command({
    summary: 'Print the size of the repository',
    description: 'StorageMax is 0: Hashloom sets no limit, and collects only when it is asked to.',
    options: {
      'size-only': { type: 'boolean', alias: 's', help: 'Do not count blocks' },
      human: { type: 'boolean', alias: 'H', help: 'Print sizes such as 83 MB' },
    },
    async run({ options, node, directory, signal }) {
      const local = await node()
      const sizes = { RepoSize: directory === undefined ? 0 : await sizeOnDisk(directory), StorageMax: 0 }
      if (options['size-only']) return { ...sizes, NumObjects: 0, RepoPath: '', Version: '' }
      return {
        ...sizes,
        NumObjects: (await local.usage({ signal })).blocks,
        RepoPath: directory ?? '',
        Version: directory === undefined ? '' : `hashloom@${await formatVersion(directory)}`,
      }
    },
    text({ NumObjects, RepoSize, StorageMax, RepoPath, Version }, { options }) {
      const size = options.human ? formatSize : String
      const sizes = { RepoSize: size(RepoSize), StorageMax: size(StorageMax) }
      const fields = options['size-only'] ? sizes : { NumObjects, ...sizes, RepoPath, Version }
      return lines(Object.entries(fields).map(([name, value]) => `${name}:`.padEnd(12) + value))
    },
  }),

  'repo version': command({
    summary: "Print the version of the repository's format",
    options: { quiet: { type: 'boolean', alias: 'q', help: 'Print only the version' } },
    async run({ node, directory }) {
      await node()
      return { Version: await formatVersion(directory) }
    },
    text: ({ Version }, { options }) => `${options.quiet ? '' : 'hashloom repo version '}hashloom@${Version}\n`,
  }),
}
