import type { HashloomNode } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'

/** Opens the databases that a daemon replicates. They close with the node. */
export async function startDatabases(_node: HashloomNode, _config: Config, _log: Log): Promise<void> {}
