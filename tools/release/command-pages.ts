// The parts of the manual that are made from the definitions of the commands. They are also the report in which a
// review sees a change to a flag or a route.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  type Command,
  flagOf,
  GLOBAL_OPTIONS,
  namesOf,
  type OptionDefinitions,
  type Registry,
} from '@hashloom/commands/internal'
import { CLI_OPTIONS } from '../../packages/apps/cli/src/argv.ts'
import { usageOf } from '../../packages/apps/cli/src/help.ts'
import { cliRegistry } from '../../packages/apps/cli/src/registry.ts'
import { valueAt } from '../../packages/apps/commands/src/config/config.ts'
import { defaultConfig } from '../../packages/apps/commands/src/config/defaults.ts'
import { CONFIG_KEYS } from '../../packages/apps/commands/src/config/keys.ts'
import { PROFILES } from '../../packages/apps/commands/src/config/profiles.ts'
import { routeOf, UNSERVED } from '../../packages/apps/rpc/src/routes.ts'
import { root } from '../testing/paths.ts'

const NETWORK = {
  optional: 'Uses the daemon if one is running.',
  required: 'Needs a running daemon.',
  own: 'Uses the daemon if one is running, and else a network of its own.',
}

const code = (text: string): string => `\`${text}\``
/** Help is plain text, in which angle brackets and stars mean themselves. */
const prose = (text: string): string =>
  text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`))

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n')
}

function optionRows(options: OptionDefinitions): string[][] {
  return Object.entries(options)
    .filter(([, { refused }]) => refused === undefined)
    .map(([name, option]) => [
      namesOf(name, option).map(flagOf).map(code).join(', '),
      option.type,
      String(option.default ?? '') === '' ? '' : code(String(option.default)),
      prose(option.help),
    ])
}

function reference(name: string, command: Command, registry: Registry): string {
  const { summary, description = '', args = {}, files, options = {}, network, cliOnly } = command
  const inputs = [...Object.entries(args), ...(files ? [[files.name, files] as const] : [])].map(([each, input]) => {
    const type = input === files ? 'file' : 'stdin' in input && input.stdin ? 'string, or stdin' : 'string'
    return [code(`<${each}>`), type, '', prose(input.help)]
  })
  const rows = [...inputs, ...optionRows(options)]
  const refused = Object.entries(options).flatMap(([each, option]) =>
    option.refused === undefined ? [] : [`${code(flagOf(each))} (${prose(option.refused)})`],
  )
  const where = cliOnly ? 'Not served by RPC.' : `RPC: ${code(routeOf(name, registry))}.`
  const paragraphs = description
    .trim()
    .split(/\n{2,}/)
    .map((paragraph) => (/^[ \t]/m.test(paragraph) ? `\`\`\`text\n${paragraph}\n\`\`\`` : prose(paragraph)))
  return [
    `### ${name}`,
    code(usageOf(name, command)),
    [`${prose(summary)}.`, where, network && !cliOnly ? NETWORK[network] : ''].join(' ').trim(),
    ...paragraphs,
    rows.length > 0 ? table(['Name', 'Type', 'Default', 'Meaning'], rows) : '',
    refused.length > 0 ? `Refused: ${refused.join('; ')}.` : '',
  ]
    .filter(Boolean)
    .join('\n\n')
}

async function tables(): Promise<Record<string, string>> {
  const registry = cliRegistry()
  const runnable = [...(await registry.all())].filter(([, { run }]) => run !== undefined)
  const under = (topic: string): [string, Command][] => runnable.filter(([name]) => name.split(' ')[0] === topic)
  const topics = [...registry.topics.keys()].sort()

  const routes = (own: boolean): string[][] =>
    topics.flatMap((topic) => {
      const served = under(topic).filter(([, { cliOnly }]) => !cliOnly)
      const names = served.map(([name]) => code(name.replaceAll(' ', '/'))).join(', ')
      return served.length > 0 && Boolean(registry.topics.get(topic)!.own) === own ? [[topic, names]] : []
    })
  const link = (topic: string): string => `[${code(topic)}](commands.md#${under(topic)[0]?.[0].replaceAll(' ', '-')})`
  const fallback = (key: string): string => {
    const text = JSON.stringify(valueAt(defaultConfig(), key) ?? null)
    return /^(null|""|\[\]|\{\})$/.test(text) ? '' : code(text)
  }

  return {
    commands: runnable.map(([name, command]) => reference(name, command, registry)).join('\n\n'),
    topics: table(
      ['Area', 'Command', 'What it does'],
      [...registry.topics]
        .sort(([, a], [, b]) => a.section.localeCompare(b.section))
        .map(([topic, { section, summary }]) => [section, link(topic), summary]),
    ),
    'global options': table(
      ['Option', 'Type', 'Default', 'Meaning'],
      optionRows({ ...CLI_OPTIONS, ...GLOBAL_OPTIONS }),
    ),
    'kubo routes': table(['Group', 'Routes under `/api/v0/`'], routes(false)),
    'own routes': table(['Group', 'Routes under `/api/hashloom/v1/`'], routes(true)),
    'unserved routes': table(
      ['Route, with all under it', 'Why'],
      Object.entries(UNSERVED).map(([route, reason]) => [code(route), reason]),
    ),
    'local commands': `${runnable.flatMap(([name, { cliOnly }]) => (cliOnly ? [code(name)] : [])).join(', ')}.`,
    keys: table(
      ['Key', 'Type', 'Default', 'Meaning'],
      Object.entries(CONFIG_KEYS)
        .sort(([a], [b]) => a.localeCompare(b, 'en'))
        .map(([key, [type, help]]) => [code(key), type, fallback(key), help]),
    ),
    profiles: table(
      ['Profile', 'Effect'],
      Object.entries(PROFILES).map(([name, { summary }]) => [code(name), summary]),
    ),
  }
}

function formatted(path: string, input: string): string {
  const biome = join(root, 'node_modules', '@biomejs', 'biome', 'bin', 'biome')
  return execFileSync(process.execPath, [biome, 'format', `--stdin-file-path=${path}`], {
    input,
    cwd: root,
    encoding: 'utf8',
  })
}

/** Each page by its path, with what lies between its markers made anew. */
export async function commandPages(): Promise<Map<string, string>> {
  const made = await tables()
  const marked = /(<!-- (.+), by `npm run api` -->\n)[\s\S]*?(<!-- end -->)/g
  return new Map(
    ['cli', 'commands', 'configuration', 'rpc'].map((name) => {
      const path = join(root, 'docs', `${name}.md`)
      const page = readFileSync(path, 'utf8').replace(
        marked,
        (_, start, key, end) => `${start}\n${made[key]}\n\n${end}`,
      )
      return [path, formatted(path, page)]
    }),
  )
}
