import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { parseArgv } from './argv.ts'
import { Engine } from './engine.ts'
import { exactArguments } from './exact-arguments.ts'
import { invoke } from './invoke.ts'
import { cliRegistry } from './registry.ts'
import { ProcessTerminal } from './terminal.ts'

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }
/** How long a command has to wind up once it is told to stop. The repository is sound even if it does not. */
const GRACE_MS = 10_000
const STREAMING = /^(add|block|cat|dag|files|get|ls|pin|refs|repo)\b/

export interface Outcome {
  readonly status: number
  /** The first word of the command, if it ran to its end. */
  readonly topic?: string | undefined
}

/** Runs the command line in this process, taking over its signals and standard streams. The caller then exits. */
export async function main(argv: readonly string[]): Promise<Outcome> {
  const controller = new AbortController()
  const terminal = new ProcessTerminal((error) => controller.abort(error))
  let signalled: number | undefined

  function report(error: unknown): void {
    terminal.endProgress()
    const debug = argv.includes('--debug') || argv.includes('-D') || Boolean(process.env.HASHLOOM_DEBUG)
    terminal.warn(`Error: ${messageOf(error).trim().replaceAll('\n', '\\n')}\n`)
    for (let cause = error; debug && cause instanceof Error; cause = cause.cause) terminal.warn(`${cause.stack}\n`)
  }

  for (const [name, number] of Object.entries(SIGNALS)) {
    process.on(name, () => {
      if (signalled !== undefined) process.exit(signalled)
      signalled = 128 + number
      controller.abort(new HashloomError('ERR_INTERRUPTED', `interrupted by ${name}`))
      setTimeout(() => process.exit(signalled), GRACE_MS)
    })
  }
  process.on('uncaughtException', (error) => {
    report(error)
    process.exit(1)
  })
  process.once('beforeExit', () => {
    report(new Error('the command stopped with its work unfinished'))
    process.exit(1)
  })

  const engine = new Engine()
  try {
    const registry = cliRegistry()
    const line = await parseArgv(exactArguments(argv), registry)
    let status = 0
    if (line.command?.run !== undefined && !line.options.help) {
      const onOpen = STREAMING.test(line.name) ? () => engine.tuneForStreaming() : undefined
      status = await invoke(line, line.command, { registry, terminal, signal: controller.signal, onOpen })
    } else {
      await terminal.write(await (await import('./help.ts')).helpFor(line.name, registry))
    }
    terminal.endProgress()
    await terminal.flush()
    engine.restore()
    return { status, topic: line.options.help ? undefined : line.name.split(' ')[0] }
  } catch (error) {
    terminal.endProgress()
    if (signalled !== undefined) return { status: signalled }
    // The reader has all that it wanted, as with `| head`. This is the status of a program that SIGPIPE ended.
    if (hasCode(error, 'ERR_PIPE_CLOSED')) return { status: 141 }
    await Promise.allSettled([terminal.flush()])
    report(error)
    await new Promise((resolve) => process.stderr.write('', resolve))
    return { status: 1 }
  }
}
