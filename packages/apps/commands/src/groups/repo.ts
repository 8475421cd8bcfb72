import { readFile, statfs } from 'node:fs/promises'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import type { Config } from '../config/config.ts'
import { command, type Group } from '../definition.ts'
import { isShared, storageMax } from '../setup/repository.ts'
import { formatSize, lines } from '../text.ts'
import { listBlocks } from './refs-local.ts'
import { backupCommand, moveCommand } from './repo-copy.ts'
import { compactCommand, gcCommand } from './repo-space.ts'
import { verifyCommand } from './repo-verify.ts'

async function freeSpace(directory: string | undefined): Promise<number> {
  if (directory === undefined) return 0
  const { bavail, bsize } = await statfs(directory)
  return bavail * bsize
}

/** Call it with the node open, which has then checked the format. */
async function formatVersion(directory: string | undefined, config: Config): Promise<string> {
  if (isShared(config)) return 'postgres-1'
  if (directory === undefined) throw new HashloomError('ERR_INVALID', 'this node has no repository on disk')
  return (await readFile(join(directory, 'format'), 'utf8')).replace(/\D/g, '')
}

export const commands: Group = {
  'repo ls': listBlocks,
  'repo verify': verifyCommand,
  'repo gc': gcCommand,
  'repo compact': compactCommand,
  'repo backup': backupCommand,
  'repo move': moveCommand,

  'repo stat': command({
    summary: 'Print the size of the repository',
    description: `StorageMax is Datastore.StorageMax if that is set, and else the repository's size plus the disk's free space.
It tells programs such as IPFS Cluster how much room there is. With Datastore.EnforceStorageMax it is a limit.`,
    options: {
      'size-only': { type: 'boolean', alias: 's', help: 'Do not count blocks' },
      human: { type: 'boolean', alias: 'H', help: 'Print sizes such as 83 MB' },
    },
    async run({ options, node, config, directory, signal }) {
      const local = await node()
      const RepoSize = (await local.repository.size?.({ signal })) ?? 0
      const sizes = { RepoSize, StorageMax: storageMax(config) ?? RepoSize + (await freeSpace(directory)) }
      if (options['size-only']) return { ...sizes, NumObjects: 0, RepoPath: '', Version: '' }
      return {
        ...sizes,
        NumObjects: (await local.usage({ signal })).blocks,
        RepoPath: directory ?? '',
        Version: directory === undefined ? '' : `hashloom@${await formatVersion(directory, config)}`,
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
    async run({ node, directory, config }) {
      await node()
      return { Version: await formatVersion(directory, config) }
    },
    text: ({ Version }, { options }) => `${options.quiet ? '' : 'hashloom repo version '}hashloom@${Version}\n`,
  }),
}
