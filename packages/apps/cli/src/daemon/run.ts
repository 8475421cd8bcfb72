import { once } from 'node:events'
import type { RequestListener } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import {
  type Config,
  type Environment,
  type EnvironmentOptions,
  enforcedMax,
  formatSize,
  gatewayListener,
  openEnvironment,
  pinningListener,
  type Registry,
  runDrives,
  startMounts,
  startServices,
  storageMax,
  type Terminal,
  VERSION,
} from '@hashloom/commands/internal'
import { createConsoleHandler } from '@hashloom/console'
import { HashloomError, messageOf, type Network } from '@hashloom/interface'
import {
  formatHttpAddress,
  Gate,
  type HttpAddress,
  isLoopback,
  parseHttpAddress,
  readAuthorizations,
  serveEnvironment,
} from '@hashloom/rpc/internal'
import { printLog } from '../logging.ts'
import { collectPeriodically } from './collect.ts'
import { type InitOptions, initRepository } from './init.ts'
import { type DaemonLock, lockDaemon } from './lock.ts'
import { createMonitor } from './monitor.ts'
import { type Listener, listen } from './servers.ts'
import { serveWebdav } from './webdav.ts'

const WIND_UP_MS = 5000

export interface DaemonOptions {
  readonly repository: EnvironmentOptions
  readonly init: InitOptions
  readonly pubsubCommands: boolean
  readonly network: EnvironmentOptions['network']
  readonly api: string | undefined
  readonly gateway: string | undefined
  readonly pinning: string | undefined
  readonly jsonLog: boolean
  readonly allowUnauthorized: boolean
  readonly keep: readonly string[] | undefined
  readonly mount: Parameters<typeof startMounts>[1] | undefined
  readonly collect: boolean
  readonly debug: boolean
  readonly registry: Registry
  readonly terminal: Terminal
  readonly signal: AbortSignal
}

/** Resolves when the daemon has been told to stop, and has. */
export async function runDaemon(options: DaemonOptions): Promise<void> {
  const { repository, network, terminal } = options
  const stop = new AbortController()
  // A moment later, so that the request which asked for it has been answered.
  const shutdown = (): void => void setImmediate(() => stop.abort())
  const stopped = once(stop.signal, 'abort')
  options.signal.addEventListener('abort', () => stop.abort())

  const environment = openEnvironment({ ...repository, network, shutdown })
  const { log, activity } = environment
  activity.pubsubCommands = options.pubsubCommands
  printLog(log, terminal, options.debug, options.jsonLog)
  // One background task that fails is no reason to drop every peer and client.
  process.on('unhandledRejection', (error) => log.write('daemon', 'error', messageOf(error)))

  const lock = await lockDaemon(repository.directory, options.signal)
  const servers: Pick<Listener, 'close'>[] = []
  try {
    await initRepository(repository, options.init, options)
    await start(environment, options, { lock, servers, signal: stop.signal })
    await terminal.write('Daemon is ready\n')
    await stopped
  } finally {
    lock.withdraw()
    stop.abort()
    // Closing the node ends a command that has not heeded its signal.
    const closed = Promise.allSettled(servers.map((server) => server.close()))
    await Promise.race([closed, setTimeout(WIND_UP_MS)])
    await environment.close().finally(lock.release)
  }
}

interface Running {
  readonly lock: DaemonLock
  readonly servers: Pick<Listener, 'close'>[]
  readonly signal: AbortSignal
}

async function start(environment: Environment, options: DaemonOptions, running: Running): Promise<void> {
  const { terminal, registry, allowUnauthorized } = options
  const { lock, servers, signal } = running
  const { config } = environment
  const apis = addressesOf(options.api, config, 'Addresses.API')
  const gateways = addressesOf(options.gateway, config, 'Addresses.Gateway')
  const pinnings = addressesOf(options.pinning, config, 'Addresses.Pinning')
  const exposed = apis.find((address) => 'host' in address && !isLoopback(address.host))
  if (exposed !== undefined && readAuthorizations(config).length === 0 && !allowUnauthorized) {
    const problem = `RPC on ${formatHttpAddress(exposed)} would give control of this node to all who can reach it`
    throw new HashloomError('ERR_DENIED', `${problem}; set API.Authorizations, or pass --allow-unauthorized-api`)
  }
  const rpc = serveEnvironment(environment, registry, { allowUnauthorized })
  servers.push(rpc)

  const network = (await environment.node()).network as Network | undefined
  await terminal.write(`Hashloom version: ${VERSION}\nRepository: ${environment.directory}\n`)
  await terminal.write(storageNotice(config))
  if (network === undefined) await terminal.write('Swarm not listening, running in offline mode.\n')
  else await terminal.write(`PeerID: ${network.id}\n`)
  for (const address of network?.addresses ?? []) await terminal.write(`Swarm listening on ${address}\n`)
  await startServices(environment, options.keep)
  const drives = runDrives(environment, signal)
  servers.push({ close: () => drives })
  servers.push({ close: async () => environment.activity.mounts?.close() })
  for (const [what, where] of Object.entries(options.mount ? await startMounts(environment, options.mount) : {})) {
    if (where) await terminal.write(`${what} mounted at: ${where}\n`)
  }
  if (options.collect) collectPeriodically(environment, signal)

  let up = false
  const gate = new Gate(config, allowUnauthorized)
  const monitor = await createMonitor(environment, gate, () => up && !signal.aborted)
  const webui = createConsoleHandler({ admit: (request) => gate.admitPage(request, '/webui') })
  const webdav = serveWebdav(environment, gate)
  const rest = monitor.before(monitor.counted('rpc', webdav.before(rpc)))
  const onApi: RequestListener = (request, response) => webui(request, response, () => rest(request, response))
  let api: HttpAddress | undefined
  for (const address of apis) {
    const server = await listen(address, onApi, '--api')
    servers.push(server)
    api ??= dialable(server.address)
    await terminal.write(`RPC API server listening on ${formatHttpAddress(server.address)}\n`)
  }
  if (api !== undefined && 'host' in api) await terminal.write(`WebUI: ${urlOf(api)}/webui\n`)
  const gateway = gateways.length > 0 ? await gatewayListener(environment) : undefined
  for (const address of gateways) {
    const server = await listen(address, monitor.counted('gateway', gateway!), '--gateway')
    servers.push(server)
    const near = dialable(server.address)
    if ('host' in near) lock.announce('gateway', urlOf(near))
    await terminal.write(`Gateway server listening on ${formatHttpAddress(server.address)}\n`)
  }
  const pinning = pinnings.length > 0 ? await pinningListener(environment) : undefined
  if (pinning !== undefined) servers.push(pinning)
  for (const address of pinnings) {
    const server = await listen(address, monitor.counted('pinning', pinning!), '--pinning')
    servers.push(server)
    await terminal.write(`Pinning server listening on ${formatHttpAddress(server.address)}\n`)
  }
  if (api !== undefined) lock.announce('api', formatHttpAddress(api))
  up = true
}

/** Kubo's default of 10GB is in many configurations whose owners never chose it, so the limit has to be asked for. */
function storageNotice(config: Config): string {
  const max = storageMax(config)
  if (!max) return ''
  if (enforcedMax(config)) return `Storage limit: ${formatSize(max)}\n`
  return `Storage limit: none. Datastore.StorageMax is ${formatSize(max)}, but Datastore.EnforceStorageMax is off\n`
}

/** A key may hold one address or a list. An empty one turns the server off. */
function addressesOf(flag: string | undefined, config: Config, key: string): HttpAddress[] {
  const given = [flag ?? config.get(key) ?? []].flat().map(String)
  return given.filter((each) => each !== '').map(parseHttpAddress)
}

function dialable(address: HttpAddress): HttpAddress {
  if (!('host' in address)) return address
  return { ...address, host: { '0.0.0.0': '127.0.0.1', '::': '::1' }[address.host] ?? address.host }
}

function urlOf({ host, port }: { host: string; port: number }): string {
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`
}
