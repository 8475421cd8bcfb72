import { HashloomError, messageOf } from '@hashloom/interface'
import type { HashloomNode, NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'
import { parseSize } from '../size.ts'

const RETRY_MS = 10_000

/** Where a daemon notes its addresses, for the texts that a command makes without asking it. */
export const DAEMON_ADDRESSES = 'daemon/addresses'

/** From the `Keeper` section. The owners are read at each request, so that adding one needs no restart. */
export function keeperOptions(config: Config): Pick<NodeOptions, 'keeper'> {
  const quota = parseSize(config.get('Keeper.Quota'))
  const owners = (): string[] | undefined => config.get<string[]>('Keeper.Owners')
  if (quota !== undefined && typeof quota !== 'number') {
    throw new HashloomError('ERR_INVALID', `Keeper.Quota must be a size such as "5GB", not ${JSON.stringify(quota)}`)
  }
  if (owners() === undefined) return quota === undefined ? {} : { keeper: { quota } }
  return { keeper: { quota, serves: ({ owner }) => [owners()].flat().some((id) => id === '*' || id === owner) } }
}

/** Serves the local databases and those in `Databases.Keep`, until the node closes. */
export async function startDatabases(
  node: HashloomNode,
  config: Config,
  log: Log,
  keep: readonly string[] = [],
): Promise<void> {
  const value = new TextEncoder().encode(node.network?.addresses.join('\n'))
  // A full disk must not keep a daemon from starting.
  await node.repository.datastore
    .commit({ changes: [{ key: DAEMON_ADDRESSES, value }] })
    .catch((error) => log.write('db', 'warn', messageOf(error)))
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
      const onError = (error: unknown): void => log.write('db', 'warn', `${address}: ${messageOf(error)}`)
      // The node serves, so it goes on keeping the database without this handle.
      await (await node.keep(address, { onError })).close()
      return log.write('db', 'info', `${address} is kept`)
    } catch (error) {
      const { code } = error as { code?: string }
      if (code === 'ERR_CLOSED') return
      if (code !== 'ERR_NOT_FOUND') return log.write('db', 'error', `${address} cannot be kept: ${messageOf(error)}`)
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS).unref())
  }
}
