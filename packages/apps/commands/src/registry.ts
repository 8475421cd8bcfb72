import type { Command, CommandIndex, Topic } from './definition.ts'

/** Finds commands, loading only the code of the topic that is asked for. */
export class Registry implements CommandIndex {
  readonly topics: CommandIndex['topics']
  readonly under: CommandIndex['under']

  constructor(topics: Readonly<Record<string, Topic>>) {
    const loaded = new Map<string, Promise<ReadonlyMap<string, Command>>>()
    this.topics = new Map(Object.entries(topics))
    this.under = async (topic) => {
      const found = this.topics.get(topic)
      if (found === undefined) return new Map()
      if (!loaded.has(topic)) loaded.set(topic, load(topic, found))
      return loaded.get(topic)!
    }
  }

  async all(): Promise<ReadonlyMap<string, Command>> {
    const topics = await Promise.all([...this.topics.keys()].sort().map((topic) => this.under(topic)))
    return new Map(topics.flatMap((commands) => [...commands]))
  }
}

async function load(topic: string, { summary, groups, hidden }: Topic): Promise<ReadonlyMap<string, Command>> {
  const commands = new Map<string, Command>([[topic, { summary, hidden }]])
  for (const group of groups) {
    for (const [name, command] of Object.entries((await group()).commands)) {
      if (name.split(' ')[0] === topic) commands.set(name, command)
    }
  }
  for (const name of [...commands.keys()]) {
    const parent = name.split(' ').slice(0, -1).join(' ')
    if (parent !== '' && !commands.has(parent)) commands.set(parent, { summary: `The ${parent} commands` })
  }
  const sorted = new Map<string, Command>()
  for (const [name, command] of [...commands].sort(([a], [b]) => (a < b ? -1 : 1))) {
    sorted.set(name, inherit(command, sorted.get(name.split(' ').slice(0, -1).join(' '))))
  }
  return sorted
}

/** Kubo's client sends a parent's defaults to a subcommand too, such as the format of `refs` to `refs local`. */
function inherit(command: Command, parent: Command | undefined): Command {
  const inherited = Object.entries(parent?.options ?? {})
    .filter(([name, option]) => option.default !== undefined && command.options?.[name] === undefined)
    .map(([name, option]) => [name, { ...option, alias: [], refused: 'it belongs to the parent command' }])
  return inherited.length === 0
    ? command
    : { ...command, options: { ...command.options, ...Object.fromEntries(inherited) } }
}
