import { HashloomError, messageOf, type Names } from '@hashloom/interface'
import type { Context } from '../context.ts'

const METHODS = [
  'publish',
  'resolve',
  'record',
  'put',
  'inspect',
  'republish',
  'keepPublished',
  'subscriptions',
  'unsubscribe',
] as const satisfies readonly (keyof Names)[]

export function namesPart(context: Context<'keys' | 'network'>): Names {
  let opened: (Names & { close(): Promise<void> }) | undefined

  async function open(): Promise<Names> {
    let ipns: typeof import('@hashloom/ipns')
    try {
      ipns = await import('@hashloom/ipns')
    } catch (cause) {
      const message = `names need the package @hashloom/ipns; install it beside @hashloom/node (${messageOf(cause)})`
      throw new HashloomError('ERR_UNSUPPORTED', message, { cause })
    }
    context.closing.throwIfAborted()
    const { repository, keys, network, options } = context
    const { names, denylist } = options
    opened ??= ipns.createNames({ ...names, datastore: repository.datastore, keys, network, denylist })
    return opened
  }

  context.onClose(() => opened?.close())
  const forward =
    (method: keyof Names) =>
    async (...args: unknown[]): Promise<unknown> =>
      Reflect.apply((opened ?? (await open()))[method], undefined, args)
  return Object.fromEntries(METHODS.map((method) => [method, forward(method)])) as unknown as Names
}
