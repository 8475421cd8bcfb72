import type { HttpNetworkOptions } from '@hashloom/exchange'
import type { PubSub } from '@hashloom/interface'
import type { PubSubOptions } from '@hashloom/pubsub'
import type { CircuitRelayServerInit, CircuitRelayService } from '@libp2p/circuit-relay-v2'
import type { GossipSub } from '@libp2p/gossipsub'
import type { Identify } from '@libp2p/identify'
import type { Libp2p, ServiceMap } from '@libp2p/interface'
import type { KadDHT } from '@libp2p/kad-dht'
import type { Ping } from '@libp2p/ping'
import type { Libp2pOptions } from 'libp2p'

/** The services of the preset, at `node.network.libp2p.services`. */
export type PresetServices = {
  identify: Identify
  identifyPush: unknown
  ping: Ping
  pubsub: GossipSub
  /** With `dht`: Kubo's LAN DHT. */
  lanDht?: KadDHT
  /** With the public network: the Amino DHT. */
  dht?: KadDHT
  /** With `relayServer`. */
  relay?: CircuitRelayService
}

/** The preset's configuration for js-libp2p, as `extend` is given it. */
export type PresetConfig = Libp2pOptions<PresetServices> &
  Required<Pick<Libp2pOptions<PresetServices>, 'services' | 'transports' | 'peerDiscovery'>>

/** A STUN or TURN server, as WebRTC takes it. */
export interface IceServer {
  /** Such as `stun:example.net:3478`. */
  readonly urls: string | string[]
  /** For TURN. */
  readonly username?: string
  /** For TURN. */
  readonly credential?: string
}

/** What applies to the preset and to your own node alike. */
export interface CommonOptions extends HttpNetworkOptions {
  /** Addresses, ending in /p2p/<id>, to stay connected to. They are dialled in the background, with back-off. */
  readonly peers?: readonly string[] | undefined
  /** As `peers`, but dialled only while this node has fewer than four connections. */
  readonly bootstrap?: readonly string[] | undefined
  /** Whether messages are signed, whether this node hears its own, and where the errors of listeners go. */
  readonly pubsub?: (PubSubOptions & { readonly signaturePolicy?: PubSub['signaturePolicy'] | undefined }) | undefined
}

/** What `libp2pNetwork` takes when it is to make the libp2p node itself. */
export interface PresetOptions<Services extends ServiceMap = PresetServices> extends CommonOptions {
  /** `'public'` joins the public IPFS network, by filling in the options that you leave out. */
  readonly network?: 'private' | 'public' | undefined
  /** The default is a free TCP port on loopback; in a browser, nothing. */
  readonly listen?: readonly string[] | undefined
  /** Told to peers in place of the addresses that are listened on. */
  readonly announce?: readonly string[] | undefined
  /** Addresses, or ranges as in `deny`, that are never told to peers. */
  readonly noAnnounce?: readonly string[] | undefined
  /** If given, only these are talked to: peer ids, or ranges such as `/ip4/10.0.0.0/ipcidr/8`. */
  readonly allow?: readonly string[] | undefined
  /** Never talked to, even if allowed. */
  readonly deny?: readonly string[] | undefined
  /** The content of a `swarm.key` file. Only peers with the same key can connect. */
  readonly swarmKey?: string | Uint8Array | undefined
  /** Finds and dials peers on the local network. Not in a browser. */
  readonly mdns?: boolean | undefined
  /** Kademlia. A client asks and stores nothing for others. With true, a node serves where it can be reached. */
  readonly dht?: boolean | 'client' | 'server' | undefined
  /** Circuit relays to stay connected to and be reachable through. Ours also introduce the peers on a topic. */
  readonly relays?: readonly string[] | undefined
  /** Relays for others. With true there is no limit on a circuit's bytes or time, which syncing through it needs. */
  readonly relayServer?: boolean | CircuitRelayServerInit | undefined
  /** With `relayServer`, the UDP port for STUN, or false for none. The default is the number of the first TCP port. */
  readonly stun?: number | false | undefined
  /**
   * Replaces a connection through a relay by a direct one, also between two NATs. It needs the package `@libp2p/webrtc`;
   * with `'auto'` the relay is kept if that is not installed.
   */
  readonly webRtc?: boolean | 'auto' | undefined
  /** For `webRtc`. The default is the STUN servers of the relays in use. */
  readonly iceServers?: readonly IceServer[] | undefined
  /** Dials WebRTC-direct addresses, with `@libp2p/webrtc`. The default is true if `listen` has one. */
  readonly webRtcDirect?: boolean | undefined
  /** Dials QUIC addresses, with `@chainsafe/libp2p-quic`. The default is true if `listen` has one. Not in a browser. */
  readonly quic?: boolean | undefined
  /** Has peers check this node's public addresses, and checks theirs. The default is true only on the public network. */
  readonly autoNat?: boolean | undefined
  /** Asks the router to forward the ports that are listened on. The default is true only on the public network. */
  readonly upnp?: boolean | undefined
  /** The most bytes a second that are sent to all peers together, at least 8,192. The default is no limit. */
  readonly uploadRate?: number | undefined
  /** The same for what is taken from peers and gateways. */
  readonly downloadRate?: number | undefined
  /** Takes a new peer id for this run, in place of the node's own: for two tabs or processes on one repository. */
  readonly ephemeral?: boolean | undefined
  /** Gets js-libp2p's own log, in place of its default logger. */
  readonly logger?: Libp2pOptions['logger'] | undefined
  /** Such as `prometheusMetrics()`. */
  readonly metrics?: Libp2pOptions['metrics'] | undefined
  /** Gets the configuration that the other options make, and returns the one to use. */
  readonly extend?: ((defaults: PresetConfig) => Libp2pOptions<Services> | Promise<Libp2pOptions<Services>>) | undefined
}

/** What `libp2pNetwork` takes to run over a libp2p node that you have made. */
export interface OwnNodeOptions<Services extends ServiceMap> extends CommonOptions {
  /** Your own node, started, with a service named `pubsub`. It keeps its peer id, and stays yours to stop. */
  readonly libp2p: Libp2p<Services>
}
