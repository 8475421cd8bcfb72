import { HashloomError, messageOf, type Names, type NamesOptions } from '@hashloom/interface'
import type { NodeContext, Part } from '../context.ts'

export interface NamesPartOptions {
  readonly names?: NamesOptions | undefined
}

export interface NamesApi {
  /** IPNS and DNSLink. It needs the package `@hashloom/ipns`, which is installed apart since it brings in libp2p's. */
  readonly names: Names
}

export type NamesShared = object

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

export async function namesPart(context: NodeContext): Promise<Part<NamesApi, NamesShared>> {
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
    const { repository, node, network, options } = context
    opened ??= ipns.createNames({ ...options.names, datastore: repository.datastore, keys: node.keys, network })
    return opened
  }

  context.onClose(() => opened?.close())
  const forward =
    (method: keyof Names) =>
    async (...args: unknown[]): Promise<unknown> =>
      Reflect.apply((opened ?? (await open()))[method], undefined, args)
  return { api: { names: Object.fromEntries(METHODS.map((method) => [method, forward(method)])) as unknown as Names } }
}
