import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import type { EnvironmentOptions, Options } from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { checkRepositoryFolder } from '@hashloom/store-disk'

/** Which repository the global options name, and how to open it. */
export function repositorySettings(options: Options): EnvironmentOptions {
  const { durability, 'repo-dir': given, 'config-file': configFile } = options
  if (durability !== undefined && durability !== 'disk' && durability !== 'process') {
    throw new HashloomError(
      'ERR_INVALID',
      `option "durability" takes disk or process, not ${JSON.stringify(durability)}`,
    )
  }
  if (given === '') throw new HashloomError('ERR_INVALID', 'option "repo-dir" is empty')
  const path = String(given ?? (process.env.HASHLOOM_PATH || '~/.hashloom'))
  // A shell leaves the tilde in --repo-dir=~/x as it is.
  const directory = resolve(/^~($|[/\\])/.test(path) ? join(homedir(), path.slice(1)) : path)
  // Before anything reads or writes its `config` or `api`, which have the names of ours.
  checkRepositoryFolder(directory)
  return { directory, durability, configFile: configFile === undefined ? undefined : resolve(String(configFile)) }
}
