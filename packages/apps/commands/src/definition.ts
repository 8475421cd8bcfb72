import type { CommandContext, Terminal } from './context.ts'

export interface OptionDefinition {
  /** `strings` may be repeated. `integer` reads 0x1f and 0644 as Go does. */
  readonly type: 'boolean' | 'string' | 'strings' | 'integer' | 'number'
  readonly help: string
  /** Other names, such as `'r'` or `['cid-ver']`. */
  readonly alias?: string | readonly string[]
  readonly default?: boolean | string | number | readonly string[]
  /** For `strings`: on the command line, one value may hold several, parted by this. */
  readonly delimiter?: string
  /** Why the option is not honoured. Any value but its default, or `false` if it has none, is refused with this. */
  readonly refused?: string
  /** As for an argument. */
  readonly anyBytes?: boolean
}

export interface ArgumentDefinition {
  readonly help: string
  readonly optional?: boolean
  /** Takes all that remain. Only the last argument can. */
  readonly variadic?: boolean
  /** If it is required and not given, it is read from the lines of standard input. Only the last argument can be. */
  readonly stdin?: boolean
  /** It names a file, so it may hold bytes that are not UTF-8, as `@hashloom/filenames` writes them. Else they are refused. */
  readonly anyBytes?: boolean
}

/** Files follow the string arguments. A required one that is not named is standard input. */
export interface FilesDefinition {
  readonly name: string
  readonly help: string
  readonly optional?: boolean
  readonly variadic?: boolean
  /** Folders are allowed. The command then lists `FOLDER_OPTIONS` among its options. */
  readonly recursive?: boolean
}

export type OptionDefinitions = Readonly<Record<string, OptionDefinition>>
export type ArgumentDefinitions = Readonly<Record<string, ArgumentDefinition>>

interface OptionTypes {
  boolean: boolean
  string: string
  strings: readonly string[]
  integer: number
  number: number
}

export type OptionValue = OptionTypes[keyof OptionTypes]

export type OptionsOf<O extends OptionDefinitions> = {
  readonly [K in keyof O]: OptionTypes[O[K]['type']] | (O[K] extends { default: unknown } ? never : undefined)
}

export type ArgumentsOf<A extends ArgumentDefinitions> = {
  readonly [K in keyof A]: A[K] extends { variadic: true }
    ? string[]
    : string | (A[K] extends { optional: true } ? undefined : never)
}

/** What `text` sees. It may run in another process than `run`. */
export interface Invocation<A, O> {
  readonly args: A
  readonly options: O
}

export interface Request<A, O> extends Invocation<A, O>, CommandContext {
  /** All the commands that this front door serves. */
  readonly registry: CommandIndex
}

export interface CliRequest<A, O, T> extends Request<A, O> {
  readonly terminal: Terminal
  /** True if `run` goes to a daemon. `node()` is then this machine's repository, which may not be the daemon's. */
  readonly remote: boolean
  /** The file arguments as they were typed. */
  readonly paths: readonly string[]
  /** Runs the command, here or in the daemon, with these options changed, and perhaps other arguments. */
  run(changes?: Partial<O>, args?: A): AsyncIterable<T>
  /** Starts a daemon, which stays, unless one is running. From then on `run` goes to it. */
  useDaemon(): Promise<void>
  /** Prints one value as it would be printed without the hook: bytes, text, or a line of JSON under `--json`. */
  show(value: T): Promise<void>
}

export interface Definition<A extends ArgumentDefinitions, O extends OptionDefinitions, T> {
  /** One line, with no full stop. */
  readonly summary: string
  /** Paragraphs and examples for `--help`. */
  readonly description?: string
  readonly args?: A
  readonly files?: FilesDefinition
  readonly options?: O
  /**
   * Omitted: the command line runs it in its own process. With any value it goes to the daemon if one is running.
   * If none is, `'optional'` runs offline, `'required'` fails, and `'own'` starts a network just for this command.
   */
  readonly network?: 'optional' | 'required' | 'own'
  /** Never served by RPC and never sent to a daemon: for what handles private keys or names paths on this machine. */
  readonly cliOnly?: boolean
  /** Left out of help, as an old name is. */
  readonly hidden?: boolean
  /** Resolves to one value or none, or yields many. A value is plain JSON, or else all are `Uint8Array`s. */
  run(request: Request<ArgumentsOf<A>, OptionsOf<O>>): AsyncIterable<T> | Promise<T> | T
  /** Standard output for one value, with its newline. Without this, values are printed as indented JSON. */
  text?(value: T, invocation: Invocation<ArgumentsOf<A>, OptionsOf<O>>, index: number): string
  /** Takes over on the command line: for progress, for output that needs all values, for writing to disk. */
  cli?(request: CliRequest<ArgumentsOf<A>, OptionsOf<O>, T>): Promise<void>
}

export type Arguments = Readonly<Record<string, string | string[] | undefined>>
export type Options = Readonly<Record<string, OptionValue | undefined>>

/** A definition, as the front doors see it. */
export interface Command extends Omit<Definition<ArgumentDefinitions, OptionDefinitions, unknown>, Handlers> {
  /** A heading has none. */
  run?(request: Request<Arguments, Options>): unknown
  text?(value: unknown, invocation: Invocation<Arguments, Options>, index: number): string
  cli?(request: CliRequest<Arguments, Options, unknown>): Promise<void>
}

type Handlers = 'run' | 'text' | 'cli'
type None = Record<never, never>

/** Commands by their full name, such as `'block put'`. */
export type Group = Readonly<Record<string, Command>>

/** A first word, and where the commands under it are defined. */
export interface Topic {
  readonly section: string
  readonly summary: string
  readonly groups: readonly (() => Promise<{ readonly commands: Group }>)[]
  /** Kubo has no such command, so RPC serves it under `/api/hashloom/v1`. */
  readonly own?: boolean
  readonly hidden?: boolean
}

/** Commands, found by the first word of their name. */
export interface CommandIndex {
  readonly topics: ReadonlyMap<string, Topic>
  /** The commands whose name starts with the word `topic`, by full name and in order. Empty if there is no such word. */
  under(topic: string): Promise<ReadonlyMap<string, Command>>
  all(): Promise<ReadonlyMap<string, Command>>
}

/** Infers the types of `args`, `options` and the values from the definition. */
export function command<const A extends ArgumentDefinitions = None, const O extends OptionDefinitions = None, T = void>(
  definition: Definition<A, O, T>,
): Command {
  return definition as unknown as Command
}

/** A name that only gathers subcommands, such as `'pin remote'`. */
export function heading(summary: string, description?: string): Command {
  return { summary, description }
}
