import { HashloomError } from '@hashloom/interface'
import { cidText } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import type { CommandContext, Environment, OutputDescription } from './context.ts'
import type { Arguments, Command, Options, Request } from './definition.ts'
import { parseDuration } from './duration.ts'
import { contentOf, type InputEntry } from './input.ts'
import { inKubosWords } from './kubo-errors.ts'
import type { Registry } from './registry.ts'

export interface Call {
  readonly args: Arguments
  /** With the defaults filled in. */
  readonly options: Options
  readonly files: AsyncIterable<InputEntry>
  readonly signal: AbortSignal
  readonly overRpc?: boolean
  /** Called when the command says, with an empty description, that its stream of values has begun. */
  onOpen?(): void
}

export interface OpenRequest {
  readonly request: Request<Arguments, Options>
  /** Aborts the request's signal, so that whatever the command left running stops. */
  end(): void
}

/** A single value is told from a stream of one, because Kubo's clients read the two differently. */
export type Result = { readonly value: unknown } | { readonly values: AsyncIterable<unknown> }

const MAX_TIMER = 2 ** 31 - 1

/** Joins one call to the environment. */
export async function openRequest(call: Call, environment: Environment, registry: Registry): Promise<OpenRequest> {
  const { args, options, files } = call
  const offline = options.offline === true
  const formatCid = await cidFormatter(options)
  const timeout = options.timeout === undefined ? undefined : parseDuration(String(options.timeout), 'option "timeout"')

  const controller = new AbortController()
  const abort = (): void => controller.abort(call.signal.reason)
  const expire = (): void =>
    controller.abort(new HashloomError('ERR_TIMEOUT', `context deadline exceeded: not done after ${options.timeout}`))
  const timer = timeout === undefined || timeout > MAX_TIMER ? undefined : setTimeout(expire, Math.max(0, timeout))
  if (call.signal.aborted) abort()
  else call.signal.addEventListener('abort', abort)

  const output: OutputDescription = {}
  const request: Request<Arguments, Options> = {
    args,
    options,
    files,
    output,
    registry,
    formatCid,
    signal: controller.signal,
    config: environment.config,
    directory: environment.directory,
    log: environment.log,
    activity: environment.activity,
    shutdown: environment.shutdown,
    online: environment.online && !offline,
    node: () => environment.node({ offline }),
    overRpc: call.overRpc === true,
    describe(description) {
      Object.assign(output, description)
      if (Object.keys(description).length === 0) call.onOpen?.()
    },
    async *file() {
      for await (const entry of files) return yield* contentOf(entry)
      throw new HashloomError('ERR_INVALID', 'expected a file argument')
    },
  }
  return {
    request,
    end() {
      clearTimeout(timer)
      call.signal.removeEventListener('abort', abort)
      controller.abort(ENDED)
    },
  }
}

const ENDED = new HashloomError('ERR_CLOSED', 'the command has ended')

export async function execute(command: Command, request: Request<Arguments, Options>): Promise<Result> {
  if (command.network === 'required' && !request.online) {
    throw new HashloomError(
      'ERR_OFFLINE',
      "this action must be run in online mode, try running 'hashloom daemon' first",
    )
  }
  request.signal.throwIfAborted()
  const fail = (error: unknown): never => {
    throw inKubosWords(error, { options: request.options, online: request.online || command.network === 'own' })
  }
  const value = await (async () => command.run?.(request))().catch(fail)
  const streams = typeof value === 'object' && value !== null && Symbol.asyncIterator in value
  return streams ? { values: failingWith(value as AsyncIterable<unknown>, fail) } : { value }
}

/** Not a generator, whose `return` would wait for a value that may never come. */
function failingWith(values: AsyncIterable<unknown>, fail: (error: unknown) => never): AsyncIterable<unknown> {
  return {
    [Symbol.asyncIterator]() {
      const source = values[Symbol.asyncIterator]()
      return {
        next: () => source.next().catch(fail),
        return: async () => (await source.return?.()) ?? { done: true, value: undefined },
      }
    },
  }
}

async function cidFormatter(options: Options): Promise<CommandContext['formatCid']> {
  const name = options['cid-base'] || undefined
  const upgrade = options['upgrade-cidv0-in-output']
  const base = name === undefined ? undefined : (await import('./bases.ts')).findBase(String(name))
  return (cid: CID, { exact = false } = {}) => {
    const shown = (upgrade ?? (base !== undefined && !exact)) ? cid.toV1() : cid
    return shown.version === 0 ? cidText(shown) : shown.toString(base?.encoder)
  }
}
