import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { LOG_LEVELS, type Log, type LogLevel } from '../log.ts'
import { lines } from '../text.ts'

/** A follower that falls this far behind loses records, and is told how many. */
const BACKLOG = 10_000

export const commands: Group = {
  'log ls': command({
    summary: 'List the subsystems that log',
    network: 'optional',
    run: ({ log }) => ({ Strings: log.subsystems() }),
    text: ({ Strings }) => lines(Strings),
  }),

  'log level': command({
    summary: 'Show or set the level of a subsystem, until the daemon stops',
    args: {
      subsystem: { help: 'Its name, or "all"; without it, the default level is shown', optional: true },
      level: { help: `One of ${LOG_LEVELS.join(', ')}, or "default"`, optional: true },
    },
    network: 'optional',
    run({ args, log, overRpc }): { Levels?: Record<string, string>; Message?: string } {
      const { subsystem } = args
      if (subsystem === undefined) return { Levels: { '': log.defaultLevel } }
      const all = subsystem === 'all' || subsystem === '*'
      const chosen = log.subsystems().filter((name) => all || name === subsystem)
      if (chosen.length === 0) throw new HashloomError('ERR_INVALID', `no such logger: ${subsystem}`)
      if (args.level === undefined) {
        const levels = Object.fromEntries(chosen.map((name) => [name, log.levelOf(name)]))
        return { Levels: all ? { ...levels, '(default)': log.defaultLevel } : levels }
      }
      const level = args.level === 'default' ? log.defaultLevel : levelOf(args.level)
      needDaemon(overRpc)
      if (all) log.defaultLevel = level
      for (const name of chosen) log.setLevel(name, all ? undefined : level)
      return { Message: `Changed log level of '${all ? '*' : subsystem}' to '${level}'\n` }
    },
    text({ Message, Levels = {} }) {
      const levels = Object.entries(Levels)
      return Message ?? lines(levels.map(([name, level]) => (levels.length > 1 ? `${name}: ${level}` : level)).sort())
    },
  }),

  'log tail': command({
    summary: "Follow the daemon's log, as lines of JSON",
    options: { 'log-level': { type: 'string', default: '', help: "The least level, in place of each subsystem's" } },
    network: 'optional',
    run({ options, log, signal, overRpc }) {
      needDaemon(overRpc)
      return follow(log, options['log-level'] ? levelOf(options['log-level']) : undefined, signal)
    },
  }),
}

export function needDaemon(overRpc: boolean): void {
  if (!overRpc) throw new HashloomError('ERR_OFFLINE', "no daemon is running; 'hashloom daemon' starts one")
}

function levelOf(text: string): LogLevel {
  const level = LOG_LEVELS.find((each) => each === text.toLowerCase())
  if (level !== undefined) return level
  throw new HashloomError(
    'ERR_INVALID',
    `unrecognized level: ${JSON.stringify(text)}; there are ${LOG_LEVELS.join(', ')}`,
  )
}

async function* follow(log: Log, level: LogLevel | undefined, signal: AbortSignal): AsyncIterable<Uint8Array> {
  const pending: string[] = []
  let lost = 0
  let wake = (): void => {}
  const abort = (): void => wake()
  const stop = log.listen((record) => {
    if (pending.length < BACKLOG) pending.push(JSON.stringify(record))
    else lost++
    wake()
  }, level)
  signal.addEventListener('abort', abort)
  try {
    for (;;) {
      if (lost > 0) pending.push(JSON.stringify({ level: 'warn', logger: 'log', msg: `${lost} records were lost` }))
      lost = 0
      // The first is empty, and tells the caller that nothing from now on is missed.
      yield new TextEncoder().encode(lines(pending.splice(0)))
      if (pending.length === 0 && !signal.aborted) await new Promise<void>((resolve) => (wake = resolve))
      signal.throwIfAborted()
    }
  } finally {
    signal.removeEventListener('abort', abort)
    stop()
  }
}
