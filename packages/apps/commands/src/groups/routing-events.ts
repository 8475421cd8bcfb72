import { HashloomError, type Routing } from '@hashloom/interface'
import type { CommandContext } from '../context.ts'
import { escapeControls, lines } from '../text.ts'
import { networkOf } from './swarm-access.ts'

/** The step of a query, as Kubo reports it. Only results are reported here. */
export interface QueryEvent {
  readonly Extra: string
  readonly ID: string
  readonly Responses: readonly { readonly ID: string; readonly Addrs: readonly string[] }[] | null
  readonly Type: number
}

export const EVENT = { finalPeer: 2, provider: 4, value: 5 } as const

export const verbose = { type: 'boolean', alias: 'v', help: 'Print the time of each result' } as const

export function stamped(items: readonly string[], shown: boolean | undefined): string {
  const stamp = shown ? `${new Date().toISOString().slice(11, 23)}: ` : ''
  return lines(items.map((item) => stamp + escapeControls(item)))
}

export async function routerOf<Name extends keyof Routing>(
  context: Pick<CommandContext, 'node'>,
  ability: Name,
): Promise<Required<Pick<Routing, Name>>> {
  const { routing } = await networkOf(context)
  if (routing?.[ability] === undefined) {
    throw new HashloomError('ERR_UNSUPPORTED', 'no router can do this; start the daemon with --routing=dht')
  }
  return routing as Required<Pick<Routing, Name>>
}
