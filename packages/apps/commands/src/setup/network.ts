import type { NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'

/** The flags of `hashloom daemon`, which win over the configuration. */
export interface NetworkFlags {
  /** Multiaddrs. Empty for a network that lasts for one command, which only dials. */
  readonly listen?: readonly string[] | undefined
  readonly public?: boolean | undefined
  /** In place of `Routing.Type`. */
  readonly routing?: string | undefined
}

/** The node's `network` option, from the configuration. */
export async function networkOptions(_config: Config, _flags: NetworkFlags, _log: Log): Promise<NodeOptions> {
  return {}
}
