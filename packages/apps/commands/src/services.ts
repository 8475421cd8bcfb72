import type { RequestListener } from 'node:http'
import type { Environment } from './context.ts'

/** The daemon's gateway. */
export async function gatewayListener(environment: Environment): Promise<RequestListener> {
  return (await import('./setup/gateway.ts')).gatewayListener(environment)
}

/** Starts what a daemon does in the background. It stops when the node closes. */
export async function startServices({ node, config, log }: Environment, keep: readonly string[] = []): Promise<void> {
  await (await import('./setup/names.ts')).startNames(await node(), config, log)
  await (await import('./setup/databases.ts')).startDatabases(await node(), config, log, keep)
}
