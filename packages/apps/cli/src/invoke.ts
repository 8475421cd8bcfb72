import {
  type Arguments,
  bindArguments,
  type Command,
  completeOptions,
  type EnvironmentOptions,
  execute,
  type Options,
  openEnvironment,
  openRequest,
  type Registry,
  type Request,
  readLines,
  takesLines,
  withLines,
} from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import type { CommandLine } from './argv.ts'
import { fileArguments, type InputContext, standardInput } from './file-arguments.ts'
import { watchLock } from './lock-wait.ts'
import { printLog } from './logging.ts'
import { findRemote } from './remote.ts'
import { Rerun, runInChild } from './same-pid.ts'
import { repositorySettings } from './settings.ts'
import type { ProcessTerminal } from './terminal.ts'

export interface Host extends Pick<EnvironmentOptions, 'onOpen'> {
  readonly registry: Registry
  readonly terminal: ProcessTerminal
  readonly signal: AbortSignal
}

interface Invocation extends Host {
  readonly options: Options
  readonly settings: EnvironmentOptions
  readonly rerun: Rerun
}

/** Runs one command and prints what it gives. Resolves to the exit status. */
export async function invoke(line: CommandLine, command: Command, host: Host): Promise<number> {
  const options = completeOptions(command.options, line.options)
  const settings = repositorySettings(options)
  const rerun = new Rerun(settings.directory)
  try {
    await invokeHere(line, command, { ...host, options, settings, rerun })
    return 0
  } catch (error) {
    if (rerun.mends(error)) return runInChild()
    throw error
  }
}

async function invokeHere(line: CommandLine, command: Command, invocation: Invocation): Promise<void> {
  const { registry, terminal, signal, options, settings, rerun } = invocation
  // `config --json` has a meaning of its own.
  terminal.json = wantsJson(command.options?.json ? { encoding: options.encoding } : options)

  const input = { options, terminal, signal }
  const { words, paths } = await splitWords(command, line.words, input, rerun)
  const args = bindArguments(command, words)
  const files = rerun.guard(fileArguments(command, paths, input), paths)

  let remote = await findRemote(line.name, command, options, settings, terminal)
  const ownNetwork = command.network === 'own' && !options.offline && remote === undefined
  const environment = openEnvironment({
    ...settings,
    network: ownNetwork ? { listen: [] } : undefined,
    anonymous: true,
    onOpen: invocation.onOpen,
  })
  printLog(environment.log, terminal, options.debug === true)
  const { request, end } = await openRequest({ args, options, files, signal }, environment, registry)

  async function* run(changes: Partial<Options> = {}, others: Arguments = args): AsyncIterable<unknown> {
    const changed = { ...request, args: others, options: { ...options, ...changes } }
    if (remote) return yield* remote(changed)
    const result = await execute(command, changed)
    if ('values' in result) yield* result.values
    else if (result.value !== undefined) yield result.value
  }

  async function useDaemon(): Promise<void> {
    if (options.offline || options.api !== undefined) {
      throw new HashloomError(
        'ERR_INVALID',
        `'${line.name}' needs this repository's own daemon, so it takes no --offline or --api`,
      )
    }
    if (remote !== undefined) return
    await (await import('./daemon/launch.ts')).launchDaemon(settings, environment.config, terminal, signal)
    remote = await findRemote(line.name, command, options, settings, terminal)
    if (remote === undefined) throw new HashloomError('ERR_OFFLINE', 'the daemon cannot be reached from here')
  }

  const show = presenter(command, request, terminal)
  async function present(): Promise<void> {
    if (command.cli)
      await command.cli({ ...request, terminal, remote: remote !== undefined, paths, run, show, useDaemon })
    else for await (const value of run()) await show(value)
  }

  const lock = watchLock(terminal, request.signal)
  try {
    await Promise.race([present(), lock.stuck])
  } catch (error) {
    // What a library throws on an abort says less than the reason for it.
    const reason = request.signal.aborted ? lock.explain(request.signal.reason) : error
    end()
    await Promise.allSettled([Promise.race([environment.close(), lock.stuck])])
    throw reason
  }
  end()
  await environment.close()
}

function wantsJson({ json, encoding = 'text' }: Options): boolean {
  if (encoding === 'json' || encoding === 'text') return json === true || encoding === 'json'
  throw new HashloomError('ERR_INVALID', `option "encoding" takes text or json, not ${JSON.stringify(encoding)}`)
}

/** Parts the string arguments from the files that follow them, and reads from standard input one that is missing. */
async function splitWords(
  command: Command,
  given: readonly string[],
  input: InputContext,
  rerun: Rerun,
): Promise<{ words: readonly string[]; paths: readonly string[] }> {
  const { args = {}, files } = command
  if (files === undefined) {
    const missing = takesLines(command, given) === 'missing'
    if (!missing) return { words: given, paths: [] }
    return { words: await withLines(command, given, rerun.guard(readLines(standardInput(input)))), paths: [] }
  }
  const count = Object.keys(args).length
  if (!files.variadic && given.length > count + 1) {
    throw new HashloomError('ERR_INVALID', `expected ${count + 1} argument(s), got ${given.length}`)
  }
  return { words: given.slice(0, count), paths: given.slice(count) }
}

function presenter(
  command: Command,
  request: Request<Arguments, Options>,
  terminal: ProcessTerminal,
): (value: unknown) => Promise<void> {
  let index = 0
  return (value) => {
    if (value instanceof Uint8Array) return terminal.write(value)
    if (terminal.json) return terminal.write(`${JSON.stringify(value)}\n`)
    return terminal.write(command.text?.(value, request, index++) ?? `${JSON.stringify(value, null, 2)}\n`)
  }
}
