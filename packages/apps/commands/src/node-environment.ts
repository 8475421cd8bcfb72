import { HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { Activity } from './activity.ts'
import type { ConfigTree } from './config/config.ts'
import { memoryConfig } from './config/memory.ts'
import type { Environment } from './context.ts'
import { Log } from './log.ts'

/** The environment of a node that a program has made itself. */
export function nodeEnvironment(
  node: HashloomNode,
  { config, shutdown }: { readonly config?: ConfigTree | undefined; readonly shutdown?: (() => void) | undefined } = {},
): Environment {
  const online = node.network !== undefined
  return {
    online,
    shutdown,
    directory: undefined,
    config: memoryConfig(config),
    log: new Log(),
    activity: new Activity(),
    async node({ offline = false } = {}) {
      // A second node on its repository would lack the options that the program gave this one.
      if (offline && online) throw new HashloomError('ERR_INVALID', 'option "offline" is not supported by this server')
      return node
    },
  }
}
