export type LogLevel = 'debug' | 'info' | 'warn' | 'error' | 'dpanic' | 'panic' | 'fatal'

export const LOG_LEVELS: readonly LogLevel[] = ['debug', 'info', 'warn', 'error', 'dpanic', 'panic', 'fatal']

export interface LogRecord {
  readonly level: LogLevel
  readonly ts: string
  readonly logger: string
  readonly msg: string
  /** What the message says in words, for a program. */
  readonly [field: string]: unknown
}

const SUBSYSTEMS = ['daemon', 'db', 'denylist', 'drive', 'gateway', 'gc', 'ipns', 'network', 'pinning', 'rpc']

/** What a daemon has to say, by subsystem. The `log` commands set the levels and follow the records. */
export class Log {
  defaultLevel: LogLevel = 'error'
  readonly #levels = new Map<string, LogLevel | undefined>(SUBSYSTEMS.map((name) => [name, undefined]))
  readonly #listeners = new Set<{ readonly hear: (record: LogRecord) => void; readonly level?: LogLevel }>()

  write(subsystem: string, level: LogLevel, message: string, fields?: object): void {
    if (!this.#levels.has(subsystem)) this.#levels.set(subsystem, undefined)
    for (const listener of this.#listeners) {
      if (!isAtLeast(level, listener.level ?? this.levelOf(subsystem))) continue
      listener.hear({ level, ts: new Date().toISOString(), logger: subsystem, msg: message, ...fields })
    }
  }

  /** Whether anybody would hear such a record, for one that costs something to make. */
  wants(subsystem: string, level: LogLevel): boolean {
    return [...this.#listeners].some((listener) => isAtLeast(level, listener.level ?? this.levelOf(subsystem)))
  }

  /** Hears the records at or above `level`, or else their subsystem's. Returns the function that ends this. */
  listen(hear: (record: LogRecord) => void, level?: LogLevel): () => void {
    const listener = { hear, level }
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  subsystems(): string[] {
    return [...this.#levels.keys()].sort()
  }

  levelOf(subsystem: string): LogLevel {
    return this.#levels.get(subsystem) ?? this.defaultLevel
  }

  /** With no level, the subsystem follows the default again. */
  setLevel(subsystem: string, level: LogLevel | undefined): void {
    this.#levels.set(subsystem, level)
  }
}

function isAtLeast(level: LogLevel, least: LogLevel): boolean {
  return LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(least)
}
