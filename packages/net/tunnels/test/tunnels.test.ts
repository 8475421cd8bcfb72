import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { createTunnels } from '@hashloom/tunnels'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'

const ANY_PORT = '/ip4/127.0.0.1/tcp/0'

async function start() {
  const node = await createNode({ network: libp2pNetwork({ listen: [ANY_PORT] }) })
  const tunnels = createTunnels(node.network)
  onTestFinished(() => tunnels.close().then(node.close))
  return { tunnels, address: node.network.addresses[0]! }
}

async function setUp(serve: (socket: Socket) => unknown) {
  const server = createServer({ allowHalfOpen: true }, serve)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const [far, near] = [await start(), await start()]
  await far.tunnels.listen('/x/test', `/ip4/127.0.0.1/tcp/${(server.address() as AddressInfo).port}`)
  const { from } = await near.tunnels.forward('/x/test', ANY_PORT, far.address)
  return { far, near, from, dial: () => connect(Number(from.split('/').at(-1)), '127.0.0.1') }
}

test('each of many connections gets its answer after it has ended its request', async () => {
  const { dial, far, near } = await setUp((socket) => {
    const chunks: Buffer[] = []
    socket.on('data', (chunk: Buffer) => chunks.push(chunk)).on('end', () => socket.end(Buffer.concat(chunks)))
  })
  const ask = async (request: Uint8Array) => Buffer.concat(await dial().end(request).toArray()).equals(request)
  const requests = Array.from({ length: 12 }, (_, index) => seededBytes(index * 20_000, index))
  expect(await Promise.all(requests.map(ask))).toEqual(requests.map(() => true))
  await expect.poll(() => [...far.tunnels.connections(), ...near.tunnels.connections()]).toEqual([])
})

test('a service that resets is not taken to have finished', async () => {
  const { dial } = await setUp((socket) => socket.once('data', () => socket.resetAndDestroy()))
  const socket = dial()
  socket.write('hello')
  await expect(socket.toArray()).rejects.toThrow('ECONNRESET')
})

test('a bad address opens nothing', async () => {
  const { near, far, from } = await setUp(() => {})
  const { forward, listen, listeners } = near.tunnels
  await expect(forward('/x/a', from, far.address)).rejects.toMatchObject({ code: 'ERR_EXISTS' })
  await expect(forward('/x/a', ANY_PORT, from)).rejects.toThrow('must end in /p2p/<id>')
  await expect(forward('/x/a', ANY_PORT, near.address)).rejects.toThrow('own address')
  await expect(forward('/x/a', '/ip4/127.0.0.1/udp/0', far.address)).rejects.toThrow('not a TCP address')
  await expect(listen('/x/a', ANY_PORT)).rejects.toThrow('port can not be 0')
  expect(listeners()).toHaveLength(1)
})
