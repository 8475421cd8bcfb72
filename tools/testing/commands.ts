import {
  Activity,
  bindArguments,
  type ConfigTree,
  completeOptions,
  execute,
  type InputEntry,
  Log,
  memoryConfig,
  OptionReader,
  openRequest,
  Registry,
  TOPICS,
} from '@hashloom/commands/internal'
import { createNode, type HashloomNode } from '@hashloom/node'
import { onTestFinished } from 'vitest'
import { nodeOptions } from '../../packages/apps/commands/src/setup/node.ts'
import { collect } from './streams.ts'

export interface TestEntry extends Omit<InputEntry, 'content'> {
  readonly content?: Uint8Array | InputEntry['content']
}

export interface Commands {
  readonly node: HashloomNode
  /** The values of a command. Flags are `--name` or `--name=value`. */
  run<T = Record<string, unknown>>(name: string, words: readonly string[], files?: Iterable<TestEntry>): Promise<T[]>
}

/** Runs commands in this process on a node in memory, for tests with too many cases to start a process for each. */
export async function memoryCommands(settings: ConfigTree = {}): Promise<Commands> {
  const config = memoryConfig(settings)
  const node = await createNode(nodeOptions(config))
  onTestFinished(() => node.close())
  const registry = new Registry(TOPICS)
  const environment = {
    node: async () => node,
    config,
    directory: undefined,
    online: false,
    log: new Log(),
    activity: new Activity(),
  }
  return {
    node,
    async run<T>(name: string, words: readonly string[], entries: Iterable<TestEntry> = []) {
      const command = (await registry.under(name.split(' ')[0]!)).get(name)!
      const reader = new OptionReader()
      reader.allow(command.options)
      for (const flag of words.filter((word) => word.startsWith('--'))) {
        const [, option, value = ''] = /^--([^=]+)(?:=(.*))?$/s.exec(flag)!
        reader.read(option!, value)
      }
      const args = bindArguments(
        command,
        words.filter((word) => !word.startsWith('--')),
      )
      const options = completeOptions(command.options, reader.values)
      const call = { args, options, files: inputOf(entries), signal: new AbortController().signal }
      const { request, end } = await openRequest(call, environment, registry)
      try {
        const result = await execute(command, request)
        return ('values' in result ? await collect(result.values) : [result.value]) as T[]
      } finally {
        end()
      }
    },
  }
}

async function* inputOf(entries: Iterable<TestEntry>): AsyncGenerator<InputEntry> {
  for (const { content, ...entry } of entries) {
    yield { ...entry, content: content instanceof Uint8Array ? once(content) : content }
  }
}

async function* once(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes
}
