import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { HashloomError, hasCode, messageOf, type Network, type PeerStream } from '@hashloom/interface'
import { formatAddress, parseAddress, tcpAddress } from './addresses.ts'
import { reset, splice } from './splice.ts'

/** Where connections come from and go to. Each address is a multiaddr: one of TCP, and one that names a peer. */
export interface Route {
  /** The protocol of the streams, such as `/x/ssh`. */
  readonly protocol: string
  /** Where connections are taken. */
  readonly from: string
  /** Where they are carried. */
  readonly to: string
}

/** One end of a tunnel, which takes new connections. */
export interface Listener extends Route {
  /** Resolves when it has been closed. */
  readonly closed: Promise<void>
  /** Takes no more connections. Those that are open go on. */
  close(): Promise<void>
}

/** A connection that is being carried. */
export interface Carried extends Route {
  /** Counts up from 0. */
  readonly id: number
  /** Breaks it off at both ends. */
  abort(): void
}

/** The tunnels of one network. */
export interface Tunnels {
  /** Carries each connection to the TCP address `from` to a peer. `to` ends in `/p2p/<id>`. Port 0 takes a free one. */
  forward(protocol: string, from: string, to: string): Promise<Listener>
  /** Carries each stream of any peer to the TCP address `to`. With `reportPeer`, the peer's id and a newline go first. */
  listen(protocol: string, to: string, options?: { readonly reportPeer?: boolean | undefined }): Promise<Listener>
  /** The listeners that are open, and that have all the given parts. */
  listeners(match?: { readonly [Part in keyof Route]?: string | undefined }): Listener[]
  /** The connections that are open. */
  connections(): Carried[]
  /** Closes every listener and breaks off every connection. Call it before the network closes. */
  close(): Promise<void>
}

/** What `createTunnels` takes. */
export interface TunnelOptions {
  /** Hears why a connection could not be made, or broke off. Its two ends see a reset. */
  readonly onError?: ((error: unknown, route: Route) => void) | undefined
}

/** Nothing is opened until `forward` or `listen` is called. */
export function createTunnels(network: Network, { onError }: TunnelOptions = {}): Tunnels {
  if (network.streams === undefined) throw new HashloomError('ERR_UNSUPPORTED', 'this network has no streams')
  const { streams } = network
  const listeners = new Set<Listener>()
  const carried = new Set<Carried>()
  /** Also those whose other half is still being opened. */
  const sockets = new Set<Socket>()
  let nextId = 0
  let isClosed = false

  async function register(route: Route, stop: () => unknown): Promise<Listener> {
    let done!: () => void
    const listener: Listener = {
      ...route,
      closed: new Promise((resolve) => (done = resolve)),
      async close() {
        if (listeners.delete(listener)) await Promise.resolve(stop()).finally(done)
      },
    }
    listeners.add(listener)
    if (!isClosed) return listener
    await listener.close()
    throw new HashloomError('ERR_CLOSED', 'the tunnels are closed')
  }

  async function carry(route: Route, socket: Socket, open: () => Promise<PeerStream>): Promise<void> {
    let stream: PeerStream | undefined
    let entry: Carried | undefined
    function abort(): void {
      if (entry !== undefined) carried.delete(entry)
      stream?.abort()
      reset(socket)
    }
    sockets.add(socket)
    // Reads and writes fail with the same error, but none may be waiting.
    socket.on('error', () => stream?.abort()).on('close', () => sockets.delete(socket))
    try {
      stream = await open()
      entry = { ...route, id: nextId++, abort }
      carried.add(entry)
      await splice(socket, stream)
      carried.delete(entry)
    } catch (error) {
      abort()
      onError?.(error, route)
    }
  }

  return {
    async forward(protocol, from, to) {
      const target = parseAddress(to)
      const { name, value: peer } = target.getComponents().at(-1) ?? {}
      if (name !== 'p2p' || peer === undefined) throw new HashloomError('ERR_INVALID', `${to} must end in /p2p/<id>`)
      if (peer === network.id) throw new HashloomError('ERR_INVALID', `${to} is this node's own address`)
      const place = tcpAddress(parseAddress(from))
      const server = createServer({ allowHalfOpen: true, noDelay: true })
      await once(server.listen(place), 'listening').catch((cause) => {
        const code = hasCode(cause, 'EADDRINUSE') ? 'ERR_EXISTS' : 'ERR_IO'
        throw new HashloomError(code, `cannot listen on ${from}: ${messageOf(cause)}`, { cause })
      })
      const route = { protocol, from: formatAddress(server.address() as AddressInfo), to: `/p2p/${peer}` }
      const open = async (): Promise<PeerStream> =>
        streams.open(network.peers().includes(peer) ? peer : await network.connect(String(target)), protocol)
      server
        .on('connection', (socket) => void carry(route, socket, open))
        .on('error', (error) => onError?.(error, route))
      return register(route, () => void server.close())
    },

    async listen(protocol, to, { reportPeer } = {}) {
      const target = parseAddress(to)
      const place = tcpAddress(target)
      if (place.port === 0) throw new HashloomError('ERR_INVALID', 'port can not be 0')
      const route = { protocol, from: `/p2p/${network.id}`, to: String(target) }
      const stop = await streams.handle(protocol, (stream) => {
        const socket = connect({ ...place, allowHalfOpen: true, noDelay: true })
        return carry({ ...route, from: `/p2p/${stream.peer}` }, socket, async () => {
          await once(socket, 'connect').catch((error) => {
            stream.abort(error)
            throw error
          })
          if (reportPeer) socket.write(`${stream.peer}\n`)
          return stream
        })
      })
      return register(route, stop)
    },

    listeners(match = {}) {
      const [from, to] = [match.from, match.to].map((text) => (text === undefined ? text : String(parseAddress(text))))
      const wanted = Object.entries({ protocol: match.protocol, from, to }).filter(([, value]) => value !== undefined)
      return [...listeners].filter((listener) =>
        wanted.every(([part, value]) => listener[part as keyof Route] === value),
      )
    },

    connections: () => [...carried],

    async close() {
      isClosed = true
      const closing = [...listeners].map((listener) => listener.close())
      for (const connection of carried) connection.abort()
      for (const socket of sockets) reset(socket)
      await Promise.all(closing)
    },
  }
}
