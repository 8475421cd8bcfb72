import {
  type Command,
  GLOBAL_OPTIONS,
  namesOf,
  type OptionDefinitions,
  OptionReader,
  type Options,
  type Registry,
} from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { suggest } from './suggest.ts'

/** The global options that mean something only here, and are never sent to a daemon. */
export const CLI_OPTIONS: OptionDefinitions = {
  'repo-dir': { type: 'string', help: 'The repository, in place of $HASHLOOM_PATH or ~/.hashloom' },
  'config-file': { type: 'string', help: "The configuration, in place of the repository's own" },
  json: { type: 'boolean', help: 'Print JSON, one value a line' },
  durability: { type: 'string', help: '"disk" (the default) survives a power cut, "process" only a killed process' },
  api: { type: 'string', help: 'Run the command in the daemon at this multiaddr, URL or HOST:PORT' },
  'api-auth': { type: 'string', help: 'The secret for that daemon, as in API.Authorizations' },
  debug: { type: 'boolean', alias: 'D', help: 'Print stack traces and the debug log' },
  help: { type: 'boolean', alias: 'h', help: 'Show help' },
}

export interface CommandLine {
  /** Empty, with no command, if none was named. */
  readonly name: string
  readonly command: Command | undefined
  readonly words: readonly string[]
  /** As given, with no defaults. */
  readonly options: Options
}

/** Reads arguments as Kubo does: options may stand anywhere after the command that they belong to. */
export async function parseArgv(argv: readonly string[], registry: Registry): Promise<CommandLine> {
  const reader = new OptionReader()
  reader.allow(GLOBAL_OPTIONS)
  reader.allow(CLI_OPTIONS)
  const rest = [...argv]
  const words: string[] = []
  let name = ''
  let command: Command | undefined
  let commands: ReadonlyMap<string, Command> = new Map()

  /** Returns whether the option takes a value. */
  function option(given: string, attached: string | undefined, following = ''): boolean {
    if (reader.find(given) === undefined && command?.run === undefined) reader.allow(optionBelow(commands, name, given))
    const definition = reader.find(given)
    if (definition === undefined) {
      const near = suggest(given, reader.names()).map((each) => `--${each}`)
      throw usageError(`unknown option ${JSON.stringify(given)}`, near, name)
    }
    const takesValue = definition.type !== 'boolean'
    const value = attached ?? (takesValue ? following || rest.shift() : 'true')
    if (value === undefined) throw new HashloomError('ERR_INVALID', `missing argument for option "${given}"`)
    for (const each of definition.delimiter ? value.split(definition.delimiter) : [value]) reader.read(given, each)
    return takesValue
  }

  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, dashes, flag = '', attached] = /^(--?)([^=]+)(?:=(.*))?$/s.exec(word) ?? []
    if (word === '--') {
      for (const each of rest.splice(0)) words.push(each)
    } else if (word === '--version' && name === '') {
      rest.unshift('version')
    } else if (word === 'help' && name === '') {
      rest.unshift('--help')
    } else if (dashes === '--' || (dashes === '-' && attached !== undefined)) {
      option(flag, attached)
    } else if (dashes === '-') {
      for (let index = 0; index < flag.length && !option(flag[index]!, undefined, flag.slice(index + 1)); ) index++
    } else {
      if (name === '') commands = await registry.under(word)
      const longer = `${name} ${word}`.trimStart()
      // Kubo also takes the root first, as in `object patch <root> add-link`.
      const takesRoot = name === 'object patch'
      const found = (words.length === 0 || takesRoot) && /^\S+$/.test(word) ? commands.get(longer) : undefined
      if (found !== undefined) {
        name = longer
        command = found
        reader.allow(found.options)
      } else if (command?.run !== undefined || (takesRoot && rest.some((next) => commands.has(`${name} ${next}`)))) {
        words.push(word)
      } else {
        const known = name === '' ? [...registry.topics.keys()] : subcommands(commands, name).map(([last]) => last)
        const near = suggest(word, known).map((each) => `"${`${name} ${each}`.trimStart()}"`)
        throw usageError(`unknown command ${JSON.stringify(longer)}`, near, name)
      }
    }
  }
  const own = { ...GLOBAL_OPTIONS, ...CLI_OPTIONS, ...command?.options }
  const stray = Object.keys(reader.values).find((each) => !Object.hasOwn(own, each))
  if (stray !== undefined) throw usageError(`'${name}' has no option "${stray}"`, [], name)
  return { name, command, words, options: { ...reader.values } }
}

/** The commands directly under `name`, by their last word. */
export function subcommands(commands: ReadonlyMap<string, Command>, name: string): [string, Command][] {
  return [...commands].flatMap(([full, command]): [string, Command][] => {
    const last = full.slice(name.length + 1)
    return full.startsWith(`${name} `) && !last.includes(' ') ? [[last, command]] : []
  })
}

/** Kubo's groups have options for all their subcommands, which may come first, as in `files --flush=false write`. */
function optionBelow(commands: ReadonlyMap<string, Command>, name: string, given: string): OptionDefinitions {
  const options = subcommands(commands, name).flatMap(([, command]) => Object.entries(command.options ?? {}))
  return Object.fromEntries(options.filter(([each, option]) => namesOf(each, option).includes(given)).slice(0, 1))
}

function usageError(problem: string, near: readonly string[], name: string): HashloomError {
  const advice = near.length > 0 ? `did you mean ${near.join(' or ')}?` : `see '${`hashloom ${name}`.trim()} --help'`
  return new HashloomError('ERR_INVALID', `${problem}; ${advice}`)
}
