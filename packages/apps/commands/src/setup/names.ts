import type { HashloomNode, NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'

/** The node's options for names, from the `Ipns` and `DNS` sections. */
export function nameOptions(_config: Config): NodeOptions {
  return {}
}

/** Starts what a daemon does in the background for names. It stops when the node closes. */
export async function startNames(_node: HashloomNode, _config: Config, _log: Log): Promise<void> {}
