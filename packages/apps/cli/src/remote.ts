import type {
  Arguments,
  Command,
  EnvironmentOptions,
  InputEntry,
  Options,
  Request,
  Terminal,
} from '@hashloom/commands/internal'
import { fileConfig } from '@hashloom/commands/internal'
import { HashloomError, hasCode } from '@hashloom/interface'
import { CLI_OPTIONS } from './argv.ts'
import { daemonStopped, runningDaemon } from './daemon/lock.ts'
import { probe } from './daemon/probe.ts'

/** Arguments beyond this length go in the body, where the command allows it, since a URL is bounded. */
const MAX_QUERY = 4096

export type Remote = (request: Request<Arguments, Options>) => AsyncIterable<unknown>

/** The daemon that should run a command: the one named by `--api`, or the repository's if the network is wanted. */
export async function findRemote(
  name: string,
  command: Command,
  options: Options,
  { directory, configFile = `${directory}/config` }: EnvironmentOptions,
  terminal: Terminal,
): Promise<Remote | undefined> {
  const named = command.options?.api ? undefined : (options.api as string | undefined)
  if (command.cliOnly) {
    if (named === undefined) return undefined
    throw new HashloomError('ERR_INVALID', `'${name}' is not served by RPC, so it cannot be used with --api`)
  }
  const looksForOne = named === undefined && command.network !== undefined && !options.offline
  const daemon = looksForOne ? await runningDaemon(directory) : undefined
  const needsIt = command.network === 'required' || name === 'shutdown'
  // Its address would lead to some other daemon here, or to none.
  if (daemon?.elsewhere) {
    if (!needsIt) return undefined
    const problem = `the daemon of ${directory}, ${daemon.name}, is in a container with another network`
    throw new HashloomError('ERR_INVALID', `${problem}; run '${name}' there, or name an address with --api`)
  }
  const api = named ?? daemon?.api
  if (api === undefined) return undefined

  const rpc = await import('@hashloom/rpc/internal')
  let address = rpc.parseHttpAddress(api)
  const found = daemon === undefined ? 'answers' : await probe(address)
  if (found === 'silent') {
    const problem = `the daemon, ${daemon?.name}, does not answer`
    if (needsIt) throw new HashloomError('ERR_BUSY', `${problem}; if it is suspended, continue or end it`)
    terminal.warn(`hashloom: ${problem}, so this runs without it\n`)
  }
  if (found !== 'answers') return undefined

  let lost = false
  return async function* (request) {
    // A command that outlasts its daemon finds the next, which may have another port.
    if (lost && daemon !== undefined) {
      const next = await runningDaemon(directory)
      if (!next?.api || next.elsewhere)
        throw new HashloomError('ERR_UNREACHABLE', `the daemon of ${directory} has stopped`)
      address = rpc.parseHttpAddress(next.api)
      lost = false
    }
    const words = Object.keys(command.args ?? {}).flatMap((each) => request.args[each] ?? [])
    const route = rpc.routeOf(name, request.registry)
    const secret = options['api-auth'] as string | undefined
    // Whoever can read the configuration has its secrets. They never go to an address that was typed.
    const own = named === undefined ? rpc.readAuthorizations(fileConfig(configFile)) : []
    const authorization = secret ? rpc.authorizationHeader(secret) : own.find((each) => rpc.allows(each, route))?.header
    const sent = Object.entries(request.options).filter(([key]) => command.options?.[key] ?? !(key in CLI_OPTIONS))
    const { signal, describe } = request
    const input = command.files ? { words, files: request.files } : spill(command, words)
    const target = { address, authorization, patient: named === undefined }
    try {
      yield* rpc.callRpc(target, { route, ...input, options: Object.fromEntries(sent), signal, describe })
    } catch (error) {
      lost ||= hasCode(error, 'ERR_UNREACHABLE')
      throw error
    }
    // So that a script can go on to move the repository, or to start the daemon again.
    if (name === 'shutdown' && daemon !== undefined) await daemonStopped(directory, daemon.name, signal)
  }
}

function spill({ args = {} }: Command, words: readonly string[]): { words: readonly string[]; files?: InputEntry[] } {
  const definitions = Object.values(args)
  const rest = words.slice(definitions.length)
  const fits = rest.reduce((length, word) => length + word.length, 0) <= MAX_QUERY
  if (fits || !definitions.at(-1)?.stdin || rest.some((word) => /^$|[\r\n\p{Cs}]/u.test(word))) return { words }
  async function* content(): AsyncIterable<Uint8Array> {
    yield Buffer.from(rest.join('\n'))
  }
  return { words: words.slice(0, definitions.length), files: [{ path: 'stdin', content: content() }] }
}
