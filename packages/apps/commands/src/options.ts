import { HashloomError } from '@hashloom/interface'
import type { OptionDefinition, OptionDefinitions, Options, OptionValue } from './definition.ts'
import { checkUtf8 } from './text.ts'

/** Every command takes these, on the command line and over RPC. */
export const GLOBAL_OPTIONS: OptionDefinitions = {
  offline: { type: 'boolean', alias: ['L', 'local'], help: 'Use only what is in the repository' },
  timeout: { type: 'string', help: 'Give up after this long, such as 30s or 1h30m' },
  'cid-base': { type: 'string', help: 'The multibase of version 1 CIDs in the output' },
  'upgrade-cidv0-in-output': { type: 'boolean', help: 'Print version 0 CIDs as version 1' },
  encoding: { type: 'string', alias: 'enc', help: 'The form of the output: text or json' },
  'stream-channels': { type: 'boolean', help: 'Output is always streamed, with or without this' },
}

type Flag = { readonly type: 'boolean'; readonly help: string; readonly alias?: string }
type Text = { readonly type: 'string'; readonly help: string; readonly anyBytes: true }

/** For a command whose files may be folders. The sender acts on them, so `run` need not. */
export const FOLDER_OPTIONS: {
  readonly recursive: Flag
  readonly hidden: Flag
  readonly ignore: { readonly type: 'strings'; readonly help: string; readonly anyBytes: true }
  readonly 'ignore-rules-path': Text
  readonly 'dereference-args': Flag
  readonly 'dereference-symlinks': Flag
  readonly 'stdin-name': Text
} = {
  recursive: { type: 'boolean', alias: 'r', help: 'Take folders, with all that they hold' },
  hidden: { type: 'boolean', alias: 'H', help: 'Include names that start with a dot' },
  ignore: { type: 'strings', help: 'Leave out what matches this .gitignore rule; may be repeated', anyBytes: true },
  'ignore-rules-path': { type: 'string', help: 'A file of .gitignore rules', anyBytes: true },
  'dereference-args': { type: 'boolean', help: 'Follow the symlinks that are named as arguments' },
  'dereference-symlinks': { type: 'boolean', help: 'Follow every symlink' },
  'stdin-name': { type: 'string', help: 'The name of the file on standard input', anyBytes: true },
}

export function namesOf(name: string, { alias = [] }: OptionDefinition): string[] {
  return [name].concat(alias)
}

/** An option's name as it is typed. */
export function flagOf(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`
}

/** Gathers options as they are met, under any of their names. */
export class OptionReader {
  readonly values: Record<string, OptionValue> = Object.create(null)
  readonly #known = new Map<string, readonly [string, OptionDefinition]>()

  /** A later definition takes a name over from an earlier one. */
  allow(definitions: OptionDefinitions = {}): void {
    for (const [name, definition] of Object.entries(definitions)) {
      for (const each of namesOf(name, definition)) this.#known.set(each, [name, definition])
    }
  }

  names(): string[] {
    return [...this.#known.keys()]
  }

  find(name: string): OptionDefinition | undefined {
    return this.#known.get(name)?.[1]
  }

  read(given: string, text: string): void {
    const known = this.#known.get(given)
    if (known === undefined) throw new HashloomError('ERR_INVALID', `unknown option ${JSON.stringify(given)}`)
    const [name, { type, anyBytes }] = known
    if (!anyBytes) checkUtf8(`option "${name}"`, text)
    const earlier = this.values[name]
    if (type === 'strings') this.values[name] = [...((earlier as string[] | undefined) ?? []), text]
    else if (earlier === undefined) this.values[name] = parseValue(name, type, text)
    else throw new HashloomError('ERR_INVALID', `multiple values for option "${name}"`)
  }
}

function parseValue(name: string, type: OptionDefinition['type'], text: string): OptionValue {
  const refuse = (expected: string): never => {
    throw new HashloomError('ERR_INVALID', `option "${name}" takes ${expected}, not ${JSON.stringify(text)}`)
  }
  switch (type) {
    case 'boolean':
      if (/^(|1|t|true)$/i.test(text)) return true
      return /^(0|f|false)$/i.test(text) ? false : refuse('true or false')
    case 'integer': {
      const [, sign, digits = 'NaN'] = /^([+-]?)(0x[\da-f]+|0b[01]+|0o?[0-7]+|0|[1-9]\d*)$/i.exec(text) ?? []
      const value = Number(digits.replace(/^0(?=\d)/, '0o'))
      if (!Number.isSafeInteger(value)) return refuse('a whole number below 2^53')
      return sign === '-' ? 0 - value : value
    }
    case 'number':
      return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : refuse('a number')
    default:
      return text
  }
}

/** Fills in the defaults, and refuses what the command does not honour. */
export function completeOptions(definitions: OptionDefinitions = {}, given: Options): Options {
  const options = { ...given }
  for (const [name, definition] of Object.entries(definitions)) {
    const value = options[name] ?? definition.default
    if (definition.refused !== undefined && value !== undefined && value !== (definition.default ?? false)) {
      throw new HashloomError('ERR_INVALID', `option "${name}" is not supported: ${definition.refused}`)
    }
    options[name] = value
  }
  return options
}
