/**
 * Carries TCP connections over streams between peers, so that a program reaches a service on another peer through a
 * local port. Either end may be Kubo's `ipfs p2p`. For Node.
 *
 * @example
 * ```js
 * import { once } from 'node:events'
 * import { connect, createServer } from 'node:net'
 * import { libp2pNetwork } from '@hashloom/libp2p'
 * import { createNode } from '@hashloom/node'
 * import { createTunnels } from '@hashloom/tunnels'
 *
 * // Closing the tunnels resets the connections that are still open.
 * const service = createServer((socket) => socket.on('error', () => {}).end('hello')).listen(0, '127.0.0.1')
 * await once(service, 'listening')
 * const start = () => createNode({ network: libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] }) })
 * const nodes = [await start(), await start()]
 * const [far, near] = nodes.map((node) => createTunnels(node.network))
 *
 * await far.listen('/x/hello', `/ip4/127.0.0.1/tcp/${service.address().port}`)
 * const { from } = await near.forward('/x/hello', '/ip4/127.0.0.1/tcp/0', nodes[0].network.addresses[0])
 * const socket = connect(Number(from.split('/').at(-1)), '127.0.0.1')
 * console.log((await socket.toArray()).join('')) // => hello
 *
 * for (const each of [near, far, ...nodes, service]) await each.close()
 * ```
 *
 * @module
 */

export { type Carried, createTunnels, type Listener, type Route, type TunnelOptions, type Tunnels } from './tunnels.ts'
