import {
  type Command,
  flagOf,
  GLOBAL_OPTIONS,
  namesOf,
  type OptionDefinitions,
  type Registry,
} from '@hashloom/commands/internal'
import { CLI_OPTIONS, subcommands } from './argv.ts'

const WIDTH = 100

type Row = readonly [term: string, text: string]

export async function helpFor(name: string, registry: Registry): Promise<string> {
  if (name === '') return overview(registry)
  const commands = await registry.under(name.split(' ')[0]!)
  const command = commands.get(name)!
  const below = subcommands(commands, name).filter(([, { hidden }]) => !hidden)
  const { args = {}, files, options = {} } = command
  const inputs = Object.entries(args).map(
    ([each, { help, stdin }]): Row => [`<${each}>`, stdin ? orInput(help, 'or lines on') : help],
  )
  if (files) inputs.push([`<${files.name}>`, orInput(files.help, files.optional ? '- for' : 'or')])
  const usages = [command.run && usageOf(name, command), below.length > 0 && `hashloom ${name} <command>`]
  return paragraphs([
    `${command.summary}.\n`,
    `USAGE\n${usages.map((usage) => (usage ? `  ${usage}\n` : '')).join('')}`,
    command.description && `${describe(command.description)}\n`,
    section('ARGUMENTS', inputs),
    section('OPTIONS', optionRows(options)),
    section(
      'COMMANDS',
      below.map(([last, { summary }]) => [last, summary]),
    ),
    "'hashloom --help' lists the options that every command takes.\n",
  ])
}

function orInput(help: string, how: string): string {
  return help.includes('standard input') ? help : `${help} (${how} standard input)`
}

export function usageOf(name: string, { args = {}, files, options = {} }: Command): string {
  const inputs = [...Object.entries(args), ...(files ? [[files.name, files] as const] : [])]
  const shown = inputs.map(([each, { optional, variadic }]) => {
    const word = `<${each}>${variadic ? '...' : ''}`
    return optional ? `[${word}]` : word
  })
  return ['hashloom', name, ...(Object.keys(options).length > 0 ? ['[options]'] : []), ...shown].join(' ')
}

function overview({ topics }: Registry): string {
  const sections = new Map<string, Row[]>()
  for (const [name, { section, summary, hidden }] of topics) {
    if (!hidden) sections.set(section, [...(sections.get(section) ?? []), [name.padEnd(10), summary]])
  }
  const { 'stream-channels': _, ...globals } = GLOBAL_OPTIONS
  return paragraphs([
    'Content-addressed files and signed multi-writer databases.\n',
    'USAGE\n  hashloom [options] <command> ...\n',
    ...[...sections].map(([title, rows]) => section(title.toUpperCase(), rows)),
    section('OPTIONS', optionRows({ ...CLI_OPTIONS, ...globals })),
    "'hashloom <command> --help' tells more. The exit status is 0 on success and 1 on failure.\n",
  ])
}

function optionRows(options: OptionDefinitions): Row[] {
  return Object.entries(options)
    .filter(([, { refused }]) => refused === undefined)
    .map(([name, option]) => {
      const names = namesOf(name, option).sort((a, b) => Number(a.length > 1) - Number(b.length > 1))
      const flags = names.map(flagOf).join(', ')
      const value = option.type === 'boolean' ? '' : ` <${option.type.replace('strings', 'string')}>`
      const fallback = String(option.default ?? '')
      return [
        flags + value,
        fallback === '' || fallback === 'false' ? option.help : `${option.help} (default: ${fallback})`,
      ]
    })
}

function section(title: string, rows: readonly Row[]): string | undefined {
  if (rows.length === 0) return undefined
  const indent = Math.min(34, Math.max(...rows.map(([term]) => term.length)) + 4)
  const margin = `\n${' '.repeat(indent)}`
  const lines = rows.map(([term, text]) => {
    const start = term.length + 4 > indent ? `  ${term}${margin}` : `  ${term}`.padEnd(indent)
    return `${start}${wrap(text, WIDTH - indent).join(margin)}\n`
  })
  return `${title}\n${lines.join('')}`
}

/** Prose is wrapped anew. A paragraph with indented lines, such as an example, keeps its own. */
function describe(description: string): string {
  return description
    .trim()
    .split(/\n{2,}/)
    .map((paragraph) => (/^[ \t]/m.test(paragraph) ? paragraph : wrap(paragraph, WIDTH).join('\n')))
    .join('\n\n')
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = []
  for (const word of text.split(/\s+/)) {
    const last = lines.at(-1)
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`
    else lines.push(word)
  }
  return lines
}

function paragraphs(parts: readonly (string | undefined)[]): string {
  return parts.filter(Boolean).join('\n')
}
