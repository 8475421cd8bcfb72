import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { HashloomError, messageOf } from '@hashloom/interface'
import { libp2pNetwork, type PresetOptions } from '@hashloom/libp2p'
import { PUBLIC_NETWORK } from '@hashloom/libp2p/peers'
import type { NodeOptions } from '@hashloom/node'
import type { Config } from '../config/config.ts'
import { defaultConfig } from '../config/defaults.ts'
import { parseDuration } from '../duration.ts'
import type { Log } from '../log.ts'
import { reachOptions } from './reach.ts'

/** The flags of `hashloom daemon`, which win over the configuration. */
export interface NetworkFlags {
  /** Multiaddrs. Empty for a network that lasts for one command, which only dials. */
  readonly listen?: readonly string[] | undefined
  readonly public?: boolean | undefined
  /** In place of `Routing.Type`. */
  readonly routing?: string | undefined
  readonly relay?: boolean | undefined
}

const RELAY_LISTENER = '/ip4/127.0.0.1/tcp/4002/ws'

/** For each `Routing.Type`, the DHT's mode and whether HTTP routers are asked. */
const ROUTING: Readonly<Record<string, readonly [dht: PresetOptions['dht'], http: boolean]>> = {
  none: [false, false],
  delegated: [false, true],
  dht: [true, false],
  dhtclient: ['client', false],
  dhtserver: ['server', false],
  auto: [true, true],
  autoclient: ['client', true],
}

/** The options of the preset. Only `flags.public` brings in a host that the configuration does not name. */
export function presetOptions(config: Config, flags: NetworkFlags): PresetOptions {
  const list = (key: string): string[] => config.get<string[]>(key) ?? []
  // Kubo writes "auto" for its public defaults. Here those need the flag too.
  const hosts = (key: string, known: readonly string[]): string[] =>
    (list(key).length === 0 ? ['auto'] : list(key)).flatMap((each) =>
      each !== 'auto' ? each : flags.public ? known : [],
    )

  const type = flags.routing ?? config.get<string>('Routing.Type') ?? (flags.public ? 'auto' : 'delegated')
  if (!Object.hasOwn(ROUTING, type)) {
    const known = Object.keys(ROUTING).join(', ')
    throw new HashloomError('ERR_INVALID', `unrecognized routing option: ${JSON.stringify(type)}; there are ${known}`)
  }
  const [dht, http] = ROUTING[type]!
  const relayServer = flags.relay === true || config.get('Swarm.RelayService.Enabled') === true
  const keyFile = config.path && join(dirname(config.path), 'swarm.key')
  const maxConnections = config.get<number>('Swarm.ConnMgr.HighWater')

  return {
    network: flags.public ? 'public' : 'private',
    listen: flags.listen ?? configuredListeners(list('Addresses.Swarm'), flags),
    // Other commands may be running on this repository, and a peer cannot tell apart two with one id.
    ephemeral: flags.listen?.length === 0,
    announce: list('Addresses.Announce'),
    noAnnounce: list('Addresses.NoAnnounce'),
    deny: list('Swarm.AddrFilters'),
    swarmKey: keyFile && existsSync(keyFile) ? readFileSync(keyFile) : undefined,
    peers: peeringAddresses(config.get<unknown[]>('Peering.Peers') ?? []),
    bootstrap: hosts('Bootstrap', PUBLIC_NETWORK.bootstrap),
    relays: list('Swarm.RelayClient.StaticRelays'),
    relayServer,
    ...reachOptions(config),
    mdns: config.get('Discovery.MDNS.Enabled') === true,
    dht,
    routers: http ? hosts('Routing.DelegatedRouters', PUBLIC_NETWORK.routers) : [],
    gateways: hosts('Routing.Gateways', http ? PUBLIC_NETWORK.gateways : []),
    pubsub: { signaturePolicy: config.get('Pubsub.DisableSigning') === true ? 'StrictNoSign' : 'StrictSign' },
    extend: (defaults) => ({
      ...defaults,
      addresses: { ...defaults.addresses, appendAnnounce: list('Addresses.AppendAnnounce') },
      connectionManager: { ...defaults.connectionManager, ...(maxConnections && { maxConnections }) },
    }),
  }
}

function configuredListeners(configured: readonly string[], flags: NetworkFlags): readonly string[] {
  const untouched = String(configured) === String((defaultConfig().Addresses as { Swarm: string[] }).Swarm)
  const listeners = flags.public && untouched ? PUBLIC_NETWORK.listen : configured
  return flags.relay && !listeners.some((each) => /\/wss?$/.test(each)) ? [...listeners, RELAY_LISTENER] : listeners
}

function peeringAddresses(peers: readonly unknown[]): string[] {
  return peers.flatMap((peer) => {
    const { ID: id, Addrs: places } = Object(peer)
    if (typeof id !== 'string' || !Array.isArray(places ?? [])) {
      throw new HashloomError('ERR_INVALID', 'each of Peering.Peers is { "ID": "…", "Addrs": ["/ip4/…"] }')
    }
    return (places?.length ? places : ['']).map((place: string) => `${place}/p2p/${id}`)
  })
}

/** The node's `network` option, from the configuration. */
export async function networkOptions(config: Config, flags: NetworkFlags, log: Log): Promise<NodeOptions> {
  const options = presetOptions(config, flags)
  const onError = (error: unknown): void => log.write('network', 'error', messageOf(error))
  const factory = libp2pNetwork({ ...options, pubsub: { ...options.pubsub, onError } })
  const interval = config.get<string>('Provide.DHT.Interval')
  return {
    announceInterval:
      config.get('Provide.Enabled') === false
        ? 0
        : interval
          ? parseDuration(interval, 'Provide.DHT.Interval')
          : undefined,
    network: {
      async start(context, startOptions) {
        const network = await factory.start(context, startOptions)
        network.onPeer(({ type, peer }) => log.write('network', 'info', `${type}ed: ${peer}`))
        return network
      },
    },
  }
}
