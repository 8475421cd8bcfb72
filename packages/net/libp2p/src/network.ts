import { HashloomError, messageOf, type NetworkContext, type NetworkFactory } from '@hashloom/interface'
import { generateKeyPair, privateKeyFromProtobuf } from '@libp2p/crypto/keys'
import type { Libp2p, ServiceMap } from '@libp2p/interface'
import { createLibp2p, type Libp2pOptions } from 'libp2p'
import { gatherWrites } from '#platform'
import { namedPeer, parseAddress } from './addresses.ts'
import { attach, type Libp2pNetwork } from './attach.ts'
import { createBandwidthCounter } from './bandwidth.ts'
import { createGate } from './gate.ts'
import { seekIntroductions, serveIntroductions } from './introductions.ts'
import { withHooks } from './metrics.ts'
import { leanNoise } from './noise.ts'
import type { OwnNodeOptions, PresetOptions, PresetServices } from './options.ts'
import { presetConfig, resolveOptions } from './preset.ts'
import { installShim } from './shim.ts'

const COMMON = ['peers', 'bootstrap', 'pubsub', 'gateways', 'routers', 'brokers', 'allowLocal', 'fetch']
const PRESET = [
  ...COMMON,
  ...[
    'network',
    'listen',
    'announce',
    'noAnnounce',
    'allow',
    'deny',
    'swarmKey',
    'mdns',
    'dht',
    'relays',
    'relayServer',
  ],
  ...['ephemeral', 'logger', 'metrics', 'extend'],
]

/** The `network` of a node. With no options it listens on loopback and dials nobody. */
export function libp2pNetwork<Services extends ServiceMap = PresetServices>(
  options: PresetOptions<Services> | OwnNodeOptions<Services> = {},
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
      return own ? attach(options.libp2p, context, options) : startPreset({ ...resolved, peers }, context)
    },
  }
}

async function startPreset<Services extends ServiceMap>(
  options: PresetOptions<Services>,
  context: NetworkContext,
): Promise<Libp2pNetwork<Services>> {
  const { gater, denied } = createGate(options.allow, options.deny)
  const { encrypter, recycle } = leanNoise()
  const defaults = {
    ...(await presetConfig(options)),
    privateKey: options.ephemeral
      ? await generateKeyPair('Ed25519')
      : privateKeyFromProtobuf(await context.privateKey()),
    connectionEncrypters: [encrypter],
    connectionGater: gater,
  }
  const config = options.extend === undefined ? (defaults as Libp2pOptions<Services>) : await options.extend(defaults)
  if (typeof config !== 'object' || config === null) {
    throw new HashloomError('ERR_INVALID', 'extend must return the configuration')
  }
  const counter = createBandwidthCounter()
  const libp2p = await createLibp2p<Services>({
    ...config,
    metrics: (components) =>
      withHooks({ connection: gatherWrites, stream: counter.track }, config.metrics?.(components)),
    start: false,
  })
  counter.attach(libp2p)
  if (options.mdns) dialDiscovered(libp2p)

  return attach(libp2p, context, options, {
    recycle,
    extras: { denied, bandwidth: counter.read },
    async start(network, closing) {
      if (options.relayServer) await serveIntroductions(network)
      seekIntroductions(network, options.relays ?? [], closing)
      try {
        await libp2p.start()
      } catch (cause) {
        throw new HashloomError('ERR_UNAVAILABLE', `cannot start the network: ${listenFailure(cause)}`, { cause })
      }
    },
    stop: async () => libp2p.stop(),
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
