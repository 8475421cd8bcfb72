import type { RequestListener } from 'node:http'
import { messageOf } from '@hashloom/interface'
import type { Environment } from './context.ts'
import type { KuboPaths } from './setup/mounts.ts'

/** The daemon's gateway. */
export async function gatewayListener(environment: Environment): Promise<RequestListener> {
  return (await import('./setup/gateway.ts')).gatewayListener(environment)
}

/** Starts what a daemon does in the background. It stops when the node closes. */
export async function startServices({ node, config, log }: Environment, keep: readonly string[] = []): Promise<void> {
  await (await import('./setup/names.ts')).startNames(await node(), config, log)
  await (await import('./setup/databases.ts')).startDatabases(await node(), config, log, keep)
}

/** The daemon's Pinning Service API. It starts on the requests that are waiting. */
export async function pinningListener({
  node,
  log,
}: Environment): Promise<RequestListener & { close(): Promise<void> }> {
  const { createPinningServer } = await import('@hashloom/pinning-server')
  return createPinningServer(await node(), { onError: (error) => log.write('pinning', 'error', messageOf(error)) })
}

/** Runs the daemon's mirrors until the signal aborts, and resolves when they have ended. */
export async function runDrives(environment: Environment, signal: AbortSignal): Promise<void> {
  await (await import('./setup/drives.ts')).runDrives(environment, signal)
}

/** The mounts of `daemon --mount`. Resolves to where they are. */
export async function startMounts(environment: Environment, given: KuboPaths): Promise<KuboPaths> {
  const { kuboPaths, Mounts, requestsOf } = await import('./setup/mounts.ts')
  const paths = kuboPaths(given)
  environment.activity.mounts ??= new Mounts()
  await environment.activity.mounts.add(environment, requestsOf(paths))
  return paths
}
