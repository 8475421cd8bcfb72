import { HashloomError } from '@hashloom/interface'
import { circuitRelayServer, circuitRelayTransport } from '@libp2p/circuit-relay-v2'
import { gossipsub } from '@libp2p/gossipsub'
import { FaultTolerance, type ServiceMap } from '@libp2p/interface'
import { ping } from '@libp2p/ping'
import { yamux } from '@libp2p/yamux'
import { canListen, localDiscovery, natServices, quicTransport, transports } from '#platform'
import { parseAddress } from './addresses.ts'
import { withoutAddresses } from './gate.ts'
import { identifyServices } from './identify.ts'
import type { PresetConfig, PresetOptions } from './options.ts'
import { PUBLIC_NETWORK } from './public.ts'
import { checkReach, usesTransport } from './reach/check.ts'
import { confirmListeners } from './reach/confirm.ts'
import { checkRate } from './traffic/rates.ts'
import { MAX_WINDOW } from './traffic/window.ts'

const LISTS = ['listen', 'announce', 'noAnnounce', 'peers', 'bootstrap', 'relays', 'allow', 'deny'] as const

/** The options with their defaults, checked. Nothing is started or dialled. */
export function resolveOptions<S extends ServiceMap>(options: PresetOptions<S>): PresetOptions<S> {
  const { network = 'private', dht, swarmKey } = options
  if (network !== 'private' && network !== 'public') {
    throw new HashloomError('ERR_INVALID', `network is 'private' or 'public', not ${JSON.stringify(network)}`)
  }
  if (![undefined, true, false, 'client', 'server'].includes(dht)) {
    throw new HashloomError('ERR_INVALID', `dht is true, false, 'client' or 'server', not ${JSON.stringify(dht)}`)
  }
  for (const name of LISTS) {
    if (!Array.isArray(options[name] ?? [])) throw new HashloomError('ERR_INVALID', `${name} must be an array`)
  }
  for (const name of ['uploadRate', 'downloadRate'] as const) checkRate(name, options[name])
  for (const address of [...(options.listen ?? []), ...(options.announce ?? [])]) parseAddress(address)
  checkReach(options)
  if (network === 'private')
    return { ...options, listen: options.listen ?? (canListen ? ['/ip4/127.0.0.1/tcp/0'] : []) }

  if (swarmKey !== undefined) throw new HashloomError('ERR_INVALID', 'with a swarm key the network cannot be public')
  const listen = options.listen ?? (canListen ? PUBLIC_NETWORK.listen : [])
  return {
    ...options,
    listen,
    autoNat: options.autoNat ?? listen.length > 0,
    upnp: options.upnp ?? listen.length > 0,
    bootstrap: options.bootstrap ?? PUBLIC_NETWORK.bootstrap,
    routers: options.routers ?? PUBLIC_NETWORK.routers,
    gateways: options.gateways ?? PUBLIC_NETWORK.gateways,
    dht: dht ?? canListen,
  }
}

/** The libp2p configuration for resolved options. The optional parts are loaded only if they are asked for. */
export async function presetConfig<S extends ServiceMap>(options: PresetOptions<S>): Promise<PresetConfig> {
  const { listen = [], announce = [], relays = [], relayServer, swarmKey } = options
  const isPublic = options.network === 'public'
  // Each bare /p2p-circuit reserves a slot on one connected relay, and again whenever that relay comes back.
  const circuits = Array<string>(new Set(relays.map((relay) => relay.split('/p2p/').at(-1))).size).fill('/p2p-circuit')
  return {
    nodeInfo: { name: 'hashloom', version: '0.1.0', userAgent: 'hashloom/0.1.0' },
    addresses: {
      listen: [...listen, ...circuits],
      announce: [...announce],
      announceFilter: withoutAddresses(options.noAnnounce ?? []),
    },
    transports: [...transports(), ...(usesTransport(options, 'quic') ? [await quicTransport()] : []), relayTransport()],
    // A host may lack IPv6, which the public defaults listen on.
    transportManager: { faultTolerance: listen === PUBLIC_NETWORK.listen ? FaultTolerance.NO_FATAL : undefined },
    streamMuxers: [yamux({ maxEarlyStreams: 256, streamOptions: { maxStreamWindowSize: MAX_WINDOW } })],
    connectionProtector: swarmKey === undefined ? undefined : await protector(swarmKey),
    // The default is five a second from one host, which a cluster on one machine or behind one NAT exceeds.
    connectionManager: { inboundConnectionThreshold: 100, maxIncomingPendingConnections: 100 },
    // The heartbeat decides when a connection is dead.
    connectionMonitor: { abortConnectionOnPingFailure: false },
    peerDiscovery: options.mdns ? [await localDiscovery()] : [],
    logger: options.logger,
    metrics: options.metrics,
    services: {
      ...identifyServices(),
      ...{ confirmListeners, ...(await natServices(options)) },
      ping: ping(),
      pubsub: gossipsub({
        allowPublishToZeroTopicPeers: true,
        runOnLimitedConnection: true,
        globalSignaturePolicy: options.pubsub?.signaturePolicy ?? 'StrictSign',
        // Or a peer that stops reading takes memory without end.
        maxOutboundBufferSize: 32 * 1024 * 1024,
        // By default it ignores a peer's topics after some 950, and a database has two.
        maxTopicBytesPerPeer: 4 * 1024 * 1024,
        // Scoring would shut out the eleventh peer on one host.
        scoreParams: isPublic ? {} : { IPColocationFactorWeight: 0 },
      }),
      ...(options.dht ? await dhts(options.dht, isPublic) : {}),
      ...(relayServer ? { relay: circuitRelayServer(relayServer === true ? UNLIMITED_RELAY : relayServer) } : {}),
    },
  }
}

/** While it lacks a relay, the transport would walk the DHT without pause and dial all whom it meets. */
function relayTransport(): ReturnType<typeof circuitRelayTransport> {
  const randomWalk = { async *walk(): AsyncGenerator<never> {} }
  return (components) => circuitRelayTransport()(Object.create(components, { randomWalk: { value: randomWalk } }))
}

const UNLIMITED_RELAY = { reservations: { applyDefaultLimit: false, maxReservations: 128 } }

async function dhts(mode: true | 'client' | 'server', isPublic: boolean): Promise<Partial<PresetConfig['services']>> {
  const [kad, { ipnsValidator }, { ipnsSelector }] = await Promise.all([
    import('@libp2p/kad-dht'),
    import('ipns/validator'),
    import('ipns/selector'),
  ])
  const shared = {
    validators: { ipns: ipnsValidator },
    selectors: { ipns: ipnsSelector },
  }
  const lanDht = kad.kadDHT({
    ...shared,
    protocol: '/ipfs/lan/kad/1.0.0',
    clientMode: mode === 'client',
    peerInfoMapper: isPublic ? kad.removePublicAddressesMapper : kad.passthroughMapper,
    logPrefix: 'libp2p:lan-dht',
    datastorePrefix: '/lan-dht',
    metricsPrefix: 'libp2p_lan_dht',
  })
  if (!isPublic) return { lanDht }
  return { lanDht, dht: kad.kadDHT({ ...shared, clientMode: mode === true ? undefined : mode === 'client' }) }
}

async function protector(swarmKey: string | Uint8Array): Promise<PresetConfig['connectionProtector']> {
  const text = typeof swarmKey === 'string' ? swarmKey : new TextDecoder().decode(swarmKey)
  const hex = /^\s*\/key\/swarm\/psk\/1\.0\.0\/\s+\/base16\/\s+([\da-f]{64})\s*$/i.exec(text)?.[1]
  if (hex === undefined) {
    throw new HashloomError(
      'ERR_INVALID',
      'a swarm key has three lines: /key/swarm/psk/1.0.0/, then /base16/, then 64 hexadecimal digits',
    )
  }
  const { preSharedKey } = await import('@libp2p/pnet')
  return preSharedKey({ psk: new TextEncoder().encode(`/key/swarm/psk/1.0.0/\n/base16/\n${hex.toLowerCase()}`) })
}
