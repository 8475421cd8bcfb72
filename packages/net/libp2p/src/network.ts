import { HashloomError, messageOf, type NetworkContext, type NetworkFactory } from '@hashloom/interface'
import { generateKeyPair, privateKeyFromProtobuf } from '@libp2p/crypto/keys'
import type { Libp2p, ServiceMap } from '@libp2p/interface'
import { createLibp2p, type Libp2pOptions } from 'libp2p'
import { answerStun, moreEncrypters } from '#platform'
import { namedPeer, parseAddress } from './addresses.ts'
import { attach, type Libp2pNetwork } from './attach.ts'
import { createGate } from './gate.ts'
import { leanNoise } from './noise.ts'
import type { OwnNodeOptions, PresetOptions } from './options.ts'
import { presetConfig, resolveOptions } from './preset.ts'
import { usesTransport } from './reach/check.ts'
import { Rendezvous, seekIntroductions, serveIntroductions } from './reach/introductions.ts'
import type { WebRtcLibrary } from './reach/load-webrtc.ts'
import { relayIceServers } from './reach/stun.ts'
import { upgradeCircuits } from './reach/upgrade.ts'
import { webRtcDirect, withWebRtc } from './reach/webrtc.ts'
import { installShim } from './shim.ts'
import { withHooks } from './traffic/metrics.ts'
import { limitFetching } from './traffic/rates.ts'
import { createTraffic } from './traffic/traffic.ts'

const COMMON = ['peers', 'bootstrap', 'pubsub', 'gateways', 'routers', 'brokers', 'allowLocal', 'fetch']
const PRESET = [
  ...COMMON,
  ...['network', 'listen', 'announce', 'noAnnounce', 'allow', 'deny', 'swarmKey', 'mdns', 'dht'],
  ...['relays', 'relayServer', 'stun', 'webRtc', 'iceServers', 'webRtcDirect', 'quic', 'autoNat', 'upnp'],
  ...['uploadRate', 'downloadRate', 'ephemeral', 'logger', 'metrics', 'extend'],
]

type LoadWebRtc = () => Promise<WebRtcLibrary>

export function createNetwork<Services extends ServiceMap>(
  options: PresetOptions<Services> | OwnNodeOptions<Services>,
  load: LoadWebRtc,
): NetworkFactory<Libp2pNetwork<Services>> {
  installShim()
  const own = 'libp2p' in options
  // An option that is misspelt, or has no effect on your own node, could leave a network open that was meant to be shut.
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || name === 'libp2p' || (own ? COMMON : PRESET).includes(name)) continue
    const why = PRESET.includes(name) ? 'cannot be applied to your own libp2p node' : 'is unknown'
    throw new HashloomError('ERR_INVALID', `the network option ${name} ${why}`)
  }
  const resolved = resolveOptions<Services>(options)
  const peers = [...(resolved.peers ?? []), ...(resolved.relays ?? [])]
  for (const address of peers) namedPeer(address)
  for (const address of resolved.bootstrap ?? []) parseAddress(address)

  return {
    async start(context, { signal } = {}) {
      signal?.throwIfAborted()
      return own ? attach(options.libp2p, context, options) : startPreset({ ...resolved, peers }, context, load)
    },
  }
}

async function startPreset<Services extends ServiceMap>(
  options: PresetOptions<Services>,
  context: NetworkContext,
  load: LoadWebRtc,
): Promise<Libp2pNetwork<Services>> {
  const { gater, denied, refusesAddress } = createGate(options.allow, options.deny)
  const { encrypter, recycle } = leanNoise()
  const webRtc = options.webRtc === 'auto' ? await load().catch(() => undefined) : options.webRtc && (await load())
  const relays = (options.relays ?? []).map((address) => namedPeer(address).peer)
  const preset = await presetConfig(options)
  if (usesTransport(options, 'webRtcDirect')) preset.transports.push(webRtcDirect(await load()))
  const iceServers = async (): Promise<readonly RTCIceServer[]> => options.iceServers ?? relayIceServers(libp2p, relays)
  const defaults = {
    ...(webRtc ? withWebRtc(preset, webRtc, iceServers) : preset),
    privateKey: options.ephemeral
      ? await generateKeyPair('Ed25519')
      : privateKeyFromProtobuf(await context.privateKey()),
    connectionEncrypters: [encrypter, ...moreEncrypters],
    connectionGater: gater,
  }
  const config = options.extend === undefined ? (defaults as Libp2pOptions<Services>) : await options.extend(defaults)
  if (typeof config !== 'object' || config === null) {
    throw new HashloomError('ERR_INVALID', 'extend must return the configuration')
  }
  const traffic = createTraffic(options)
  const libp2p: Libp2p<Services> = await createLibp2p<Services>({
    ...config,
    metrics: (components) => withHooks(traffic.hooks, config.metrics?.(components)),
    start: false,
  })
  traffic.attach(libp2p)
  if (options.mdns) dialDiscovered(libp2p)

  const { settled } = upgradeCircuits(libp2p, Boolean(webRtc))
  let stopStun: (() => Promise<void>) | undefined

  const { download } = traffic
  const common = download === undefined ? options : { ...options, fetch: limitFetching(download, options.fetch) }
  const rendezvous = new Rendezvous()
  return attach(libp2p, context, common, {
    bitswap: { recycle, download, settled },
    extras: { denied, bandwidth: traffic.bandwidth, relays: options.relays, rendezvous: rendezvous.add },
    async start(network, closing) {
      if (options.relayServer) await serveIntroductions(network)
      seekIntroductions(network, options.relays ?? [], rendezvous, closing)
      try {
        await libp2p.start()
      } catch (cause) {
        throw new HashloomError('ERR_UNAVAILABLE', `cannot start the network: ${listenFailure(cause)}`, { cause })
      }
      // After the listeners, since QUIC or WebRTC-direct may want the same port.
      if (options.relayServer && options.stun !== false)
        stopStun = await answerStun(options, network.streams, refusesAddress)
    },
    stop: async () => void (await Promise.all([stopStun?.(), libp2p.stop()])),
  })
}

/** libp2p only notes the peers that it discovers. */
function dialDiscovered(libp2p: Libp2p): void {
  libp2p.addEventListener('peer:discovery', ({ detail: { id } }) => {
    if (libp2p.getPeers().length < 50) libp2p.dial(id).catch(() => {})
  })
}

/** libp2p's message holds advice on its own configuration, and a stack trace for each address. */
function listenFailure(error: unknown): string {
  const lines = messageOf(error).match(/^\s*\/\S+: .*$/gm)
  return lines?.map((line) => line.trim().replace(/: \w*Error: /, ': ')).join('; ') ?? messageOf(error)
}
