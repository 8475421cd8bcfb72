import {
  type Arguments,
  bindArguments,
  type Command,
  completeOptions,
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
import { printLog } from './logging.ts'
import { findRemote } from './remote.ts'
import { repositorySettings } from './settings.ts'
import type { ProcessTerminal } from './terminal.ts'

export interface Host {
  readonly registry: Registry
  readonly terminal: ProcessTerminal
  readonly signal: AbortSignal
}

/** Runs one command and prints what it gives. */
export async function invoke(line: CommandLine, command: Command, { registry, terminal, signal }: Host): Promise<void> {
  const options = completeOptions(command.options, line.options)
  const settings = repositorySettings(options)
  // `config --json` has a meaning of its own.
  terminal.json = wantsJson(command.options?.json ? { encoding: options.encoding } : options)

  const input = { options, terminal, signal }
  const { words, paths } = await splitWords(command, line.words, input)
  const args = bindArguments(command, words)
  const files = fileArguments(command, paths, input)

  const remote = await findRemote(line.name, command, options, settings)
  const ownNetwork = command.network === 'own' && !options.offline && remote === undefined
  const environment = openEnvironment({
    ...settings,
    network: ownNetwork ? { listen: [] } : undefined,
    anonymous: true,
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

  const show = presenter(command, request, terminal)
  try {
    if (command.cli) await command.cli({ ...request, terminal, remote: remote !== undefined, paths, run, show })
    else for await (const value of run()) await show(value)
  } catch (error) {
    // What a library throws on an abort says less than the reason for it.
    const reason = request.signal.aborted ? request.signal.reason : error
    end()
    await Promise.allSettled([environment.close()])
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
): Promise<{ words: readonly string[]; paths: readonly string[] }> {
  const { args = {}, files } = command
  if (files === undefined) {
    const missing = takesLines(command, given) === 'missing'
    return { words: missing ? await withLines(command, given, readLines(standardInput(input))) : given, paths: [] }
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
