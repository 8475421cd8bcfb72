import {
  completeOptions,
  type EnvironmentOptions,
  execute,
  type InputEntry,
  openEnvironment,
  openRequest,
  type Registry,
  type Terminal,
} from '@hashloom/commands/internal'
import { hasCode } from '@hashloom/interface'
import { fileArguments } from '../file-arguments.ts'

export interface InitOptions {
  readonly profiles: readonly string[] | undefined
  readonly configFile: string | undefined
}

interface Surroundings {
  readonly registry: Registry
  readonly terminal: Terminal
  readonly signal: AbortSignal
}

/** Runs `hashloom init`. A service starts with the same flags each time, so a repository that is there stays as it is. */
export async function initRepository(
  repository: EnvironmentOptions,
  { profiles, configFile }: InitOptions,
  { registry, terminal, signal }: Surroundings,
): Promise<void> {
  if (!profiles?.length && !configFile) return
  const init = (await registry.under('init')).get('init')!
  const options = completeOptions(init.options, { profile: profiles?.filter((name) => name !== '') })
  // Looked for only when it is needed, since it may be gone after the first start.
  async function* files(): AsyncIterable<InputEntry> {
    yield* fileArguments(init, configFile ? [configFile] : [], { options, terminal, signal })
  }
  const environment = openEnvironment(repository)
  const { request, end } = await openRequest({ args: {}, options, files: files(), signal }, environment, registry)
  try {
    await execute(init, request)
  } catch (error) {
    if (!hasCode(error, 'ERR_EXISTS')) throw error
  } finally {
    end()
    await environment.close()
  }
}
