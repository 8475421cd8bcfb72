import { messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'

const RETRY_MS = 10_000

/** Opens the databases that a daemon replicates: the local ones, and those in `Databases.Keep`. They close with the node. */
export async function startDatabases(
  node: HashloomNode,
  config: Config,
  log: Log,
  keep: readonly string[] = [],
): Promise<void> {
  for (const { address, error } of await node.databases.serve()) {
    log.write('db', 'warn', `${address} does not replicate: ${messageOf(error)}`)
  }
  for (const address of new Set([...keep, ...(config.get<string[]>('Databases.Keep') ?? [])]))
    void keepDatabase(node, address, log)
}

/** Fetches a database from whichever peer first has it, and replicates it from then on. */
async function keepDatabase(node: HashloomNode, address: string, log: Log): Promise<void> {
  for (;;) {
    try {
      await node.keep(address, { onError: (error) => log.write('db', 'warn', `${address}: ${messageOf(error)}`) })
      return log.write('db', 'info', `${address} is kept`)
    } catch (error) {
      const { code } = error as { code?: string }
      if (code === 'ERR_CLOSED') return
      if (code !== 'ERR_NOT_FOUND') return log.write('db', 'error', `${address} cannot be kept: ${messageOf(error)}`)
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS).unref())
  }
}
