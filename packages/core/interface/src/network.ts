import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { Blockstore } from './blocks.ts'
import type { Datastore } from './datastore.ts'
import type { Hasher } from './hasher.ts'

// Peers are named by the text of their peer id, and addresses by the text of a multiaddr.

/** What a subscriber to a topic receives. */
export interface PubSubMessage {
  /** The topic that it was published on. */
  readonly topic: string
  /** May be shared with other subscribers: never change it. */
  readonly data: Uint8Array
  /** The peer that published it. Undefined under the policy `StrictNoSign`. */
  readonly from: string | undefined
  /** With `from`, it tells messages apart. It need not count up, and an unsigned message has none. */
  readonly sequence?: bigint | undefined
}

/** `ignore` drops a message. `reject` also counts against the peer that passed it on, where peers are scored. */
export type Validation = 'accept' | 'ignore' | 'reject'

/** What a subscriber hears. An error that one of these throws affects no other subscriber and no later message. */
export interface TopicListener {
  /** Called for each message that the validators have accepted. */
  message(message: PubSubMessage): void
  /** Called for each peer that is on the topic already, and for each that comes later. */
  join?(peer: string): void
  /** The peer has unsubscribed or is gone. */
  leave?(peer: string): void
  /** A message is delivered and passed on only if every validator of its topic accepts it. A throw rejects it. */
  validate?(message: PubSubMessage): Validation | Promise<Validation>
}

/** One listener's place on a topic. */
export interface Subscription {
  /** The listener is not called afterwards. Calling it again does no harm. */
  close(): Promise<void>
}

/** What `subscribe` takes beside the topic and the listener. */
export interface SubscribeOptions extends AbortOptions {
  /** Also hear what this node publishes. The default is the adapter's, which is false unless it was set. */
  readonly emitSelf?: boolean | undefined
}

/** Messages by topic. They may be lost or reordered, and nobody gets those from before it subscribed. */
export interface PubSub {
  /** This peer, as `from` names it. */
  readonly id: string
  /** Whether every message is signed by its publisher, or none is. Peers on a topic have to agree on it. */
  readonly signaturePolicy: 'StrictSign' | 'StrictNoSign'
  /** A larger message is refused with ERR_LIMIT. */
  readonly maxMessageSize: number
  /** A topic may have several listeners, and is left when the last one closes. The signal covers only this call. */
  subscribe(topic: string, listener: TopicListener, options?: SubscribeOptions): Promise<Subscription>
  /** Needs no subscription, and succeeds when nobody listens. */
  publish(topic: string, data: Uint8Array, options?: AbortOptions): Promise<void>
  /** The topics that have a listener here. */
  topics(): string[]
  /** The other peers that are known to be on `topic`. */
  subscribers(topic: string, options?: AbortOptions): Promise<string[]>
  /**
   * Tells of each neighbour that enters any topic, also one that has no listener here. Returns the function that ends
   * this. With it, replication joins the topics of a database only while a neighbour needs them.
   */
  onSubscriber?(listener: (topic: string, peer: string) => void): () => void
}

/** One place that blocks come from, such as a peer or a gateway. */
export interface BlockSource {
  /** Tells sources apart, and names this one in errors. */
  readonly name: string
  /** Rejects with ERR_NOT_FOUND if the source lacks the block. After any other error the source is used less. */
  retrieve(cid: CID, options?: AbortOptions): Promise<Uint8Array>
  /** True if `retrieve` has hashed the bytes itself. Otherwise they are hashed before use. */
  readonly verifies?: boolean
  /** When bytes of any block last came from it, as `Date.now()`. While they come, a block on a slow link is not late. */
  readonly lastActive?: number | undefined
}

/** Knows where to look for blocks. */
export interface SourceFinder {
  /** Names this finder in errors. */
  readonly name: string
  /** Sources that may have `cid`, as they are found. It may go on looking until the signal ends it. */
  find(cid: CID, options: { readonly signal: AbortSignal }): AsyncIterable<BlockSource>
}

/** The simplest broker is one source: `{ name, retrieve }`. */
export type BlockBroker = BlockSource | SourceFinder

/** A peer, and where it can be dialled. */
export interface PeerInfo {
  /** Its peer id, as text. */
  readonly id: string
  /** Without the final /p2p/<id>. */
  readonly addresses: readonly string[]
}

/** Which providers the caller can use. A router may leave out the others, and need not. */
export interface ProviderOptions extends AbortOptions {
  /** Parts of a multiaddr, such as `tcp` or `https`. An address should have one of them. */
  readonly transports?: readonly string[] | undefined
  /** How blocks are to be fetched, such as `transport-bitswap`. */
  readonly protocols?: readonly string[] | undefined
}

/** Lookups beyond the connected peers. A router leaves out what it cannot do. */
export interface Routing {
  /** The peers that have said that they have `cid`, as they are found. */
  findProviders?(cid: CID, options?: ProviderOptions): AsyncIterable<PeerInfo>
  /** Tells the network that this node has `cid`. */
  provide?(cid: CID, options?: AbortOptions): Promise<void>
  /** Rejects with ERR_NOT_FOUND. */
  findPeer?(id: string, options?: AbortOptions): Promise<PeerInfo>
  /**
   * The IPNS records found under `key`, which is the bytes of `/ipns/` and then the name's multihash. They come in no
   * order and are not to be trusted: the caller validates them and picks the best. Yields nothing if there is none.
   */
  getRecords?(key: Uint8Array, options?: AbortOptions): AsyncIterable<Uint8Array>
  /** Publishes a signed IPNS record, under a key as `getRecords` takes it. */
  putRecord?(key: Uint8Array, record: Uint8Array, options?: AbortOptions): Promise<void>
}

/**
 * Bytes in both directions, between two peers. Iterate once to read: chunk boundaries mean nothing, the iteration ends
 * when the peer has called `end`, and it throws if the stream was aborted or the connection lost. A reader that falls
 * behind slows the writer. To stop reading early, call `abort`.
 */
export interface PeerStream extends AsyncIterable<Uint8Array> {
  /** The peer id of the other end. */
  readonly peer: string
  /** The one that both sides agreed on. */
  readonly protocol: string
  /** Resolves when there is room for more. The stream may keep `bytes`, so never change them afterwards. */
  write(bytes: Uint8Array, options?: AbortOptions): Promise<void>
  /** Sends what is left and closes this side for writing. Reading goes on. Both sides call it, or one `abort`. */
  end(options?: AbortOptions): Promise<void>
  /** Ends both directions at once, and fails the waiting calls of both sides. Harmless once the stream is over. */
  abort(reason?: Error): void
}

/** Direct byte streams to other peers, each under the id of a protocol. */
export interface Streams {
  /**
   * Opens a stream to a connected peer, with the first of `protocols` that it speaks. Rejects with ERR_UNSUPPORTED if
   * it speaks none, and with ERR_UNREACHABLE if it is not there. The signal covers only this call.
   */
  open(peer: string, protocols: string | readonly string[], options?: AbortOptions): Promise<PeerStream>
  /**
   * Serves a protocol, or rejects with ERR_EXISTS. If the handler rejects, its stream is aborted. Resolves to the
   * function that stops serving.
   */
  handle(protocol: string, handler: (stream: PeerStream) => void | Promise<void>): Promise<() => Promise<void>>
}

/** A peer has come or gone. */
export interface PeerEvent {
  /** For a peer's first connection, and for the end of its last. */
  readonly type: 'connect' | 'disconnect'
  /** Its peer id, as text. */
  readonly peer: string
}

/** A network that is running. One that lacks pubsub, streams or routing leaves them undefined. */
export interface Network {
  /** This node's peer id, as text. */
  readonly id: string
  /** Where others can dial this node now, each ending in /p2p/<id>. */
  readonly addresses: string[]
  /** Resolves to the peer's id. Rejects with ERR_INVALID for a bad address and ERR_UNREACHABLE if nobody answers. */
  connect(address: string, options?: AbortOptions): Promise<string>
  /** Closes the connections to a peer, which may connect again. */
  disconnect(peer: string, options?: AbortOptions): Promise<void>
  /** The connected peers. */
  peers(): string[]
  /** Returns the function that ends this. */
  onPeer(listener: (event: PeerEvent) => void): () => void
  /** Where the node asks for blocks that it lacks. */
  readonly brokers: readonly BlockBroker[]
  /** Messages by topic, by which the replicas of a database find each other. */
  readonly pubsub?: PubSub | undefined
  /** Direct streams to peers, over which databases sync. */
  readonly streams?: Streams | undefined
  /**
   * Asks to be connected to others who give the same name, as a relay can do, until the function that it returns is
   * called. Only a hash of the name is shown, unless `topic` allows joining a topic of that name where nothing else works.
   */
  readonly rendezvous?: ((name: string, options?: { readonly topic?: boolean }) => () => void) | undefined
  /** Has a peer be among the last to be dropped when there are too many, until the function that it returns is called. */
  readonly favour?: ((peer: string) => () => void) | undefined
  /** Finds providers, peers and IPNS records beyond the connected peers. */
  readonly routing?: Routing | undefined
  /** Afterwards nothing of it keeps the process alive. */
  close(): Promise<void>
}

/** What a node gives its network. */
export interface NetworkContext {
  /** The local blocks, which the network serves to peers. */
  readonly blocks: Blockstore
  /** For what a network remembers between runs. */
  readonly datastore: Datastore
  /** The key that names this peer, as a libp2p protobuf. */
  privateKey(): Promise<Uint8Array>
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

/** The `network` option of `createNode`, which starts it and closes it. `node.network` has the type `N`. */
export interface NetworkFactory<N extends Network = Network> {
  /** Resolves once the network is ready for use. */
  start(context: NetworkContext, options?: AbortOptions): Promise<N>
}
