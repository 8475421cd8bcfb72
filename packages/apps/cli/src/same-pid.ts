// Processes in different containers may have the same id, and two with one id cannot share a repository. The command
// then runs in a child process, which has another.
import { statSync } from 'node:fs'
import { constants } from 'node:os'
import { HashloomError, hasCode } from '@hashloom/interface'
import { isOpenByProcess } from '@hashloom/store-disk'

const SAME_PID = 'ERR_SAME_PID'

/** Tells whether a command can still be started afresh: only until it has read input that cannot be read twice. */
export class Rerun {
  readonly #directory: string
  /** Node cannot pass on an argument that is not UTF-8. */
  #possible = !process.argv.some((word) => word.includes('\ufffd'))

  constructor(directory: string) {
    this.#directory = directory
  }

  /** `input` as it is, but that a process with this id is looked for before it is read, while that is not too late. */
  guard<T>(input: AsyncIterable<T>, paths: readonly string[] = []): AsyncIterable<T> {
    if (paths.length > 0 && paths.every(canBeReadTwice)) return input
    return { ...input, [Symbol.asyncIterator]: () => this.#read(input) }
  }

  mends(error: unknown): boolean {
    return this.#possible && error instanceof Error && hasCode(error.cause, SAME_PID)
  }

  async *#read<T>(input: AsyncIterable<T>): AsyncGenerator<T> {
    if (this.#possible && (await isOpenByProcess(this.#directory, process.pid))) {
      throw new HashloomError('ERR_BUSY', 'another process has this id', { cause: { code: SAME_PID } })
    }
    this.#possible = false
    yield* input
  }
}

function canBeReadTwice(path: string): boolean {
  try {
    const stats = statSync(path, { bigint: true })
    return path !== '-' && !path.startsWith('/dev/') && (stats.isFile() || stats.isDirectory())
  } catch {
    return false
  }
}

/** Runs this command line again, and resolves to its exit status. */
export async function runInChild(): Promise<number> {
  const [{ spawn }, { isatty }] = await Promise.all([import('node:child_process'), import('node:tty')])
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], { stdio: 'inherit' })
  // A terminal sends its own signals to the child as well.
  const fromTerminal = isatty(0) || isatty(2)
  for (const name of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const) {
    process.removeAllListeners(name)
    process.on(name, () => (name === 'SIGTERM' || !fromTerminal) && child.kill(name))
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]))
  })
}
