// node party.ts <options as JSON>: a node that does as it is told. Each line of input is `[order, ...arguments]`.
import { createCipheriv, createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer, connect as dial } from 'node:net'
import { createInterface } from 'node:readline'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

const { directory, fetchTimeout, ...options } = JSON.parse(process.argv[2]!)
const node = await createNode({ directory, fetchTimeout, network: libp2pNetwork(options) })
const { network } = node
let drops = 0
network.libp2p.addEventListener('connection:close', () => drops++)

let opened: ReturnType<typeof open> | undefined
async function open(): Promise<{
  db: Awaited<ReturnType<typeof node.keyvalue>>
  drive: Awaited<ReturnType<typeof node.drive>>
}> {
  return { db: await node.keyvalue('notes', { write: ['*'] }), drive: await node.drive('files', { write: ['*'] }) }
}
const shared = (): ReturnType<typeof open> => (opened ??= open())

function content(label: string, size: number): Uint8Array {
  const key = createHash('sha256').update(label).digest()
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size))
}

async function matches(chunks: AsyncIterable<Uint8Array>, label: string, size: number): Promise<boolean> {
  const all: Uint8Array[] = []
  for await (const chunk of chunks) all.push(chunk.slice())
  return Buffer.concat(all).equals(content(label, size))
}

async function timed(work: Promise<unknown>): Promise<number> {
  const start = performance.now()
  await work
  return (performance.now() - start) / 1000
}

let pinning: Promise<unknown> | undefined

const orders: Record<string, (...args: never[]) => unknown> = {
  addresses: () => network.addresses,
  connect: (address: string) => network.connect(address),
  async reconnect(address: string) {
    await network.disconnect(address.split('/').at(-1)!)
    await network.connect(address)
  },
  /** The addresses by which a peer is connected. */
  connections: (peer: string) =>
    network.libp2p
      .getConnections()
      .flatMap((each) => (String(each.remotePeer) === peer ? String(each.remoteAddr) : [])),
  /** The addresses that a peer has told. */
  told: async (peer: string) =>
    (await network.libp2p.peerStore.all()).flatMap(({ id, addresses }) =>
      String(id) === peer ? addresses.map(({ multiaddr }) => String(multiaddr)) : [],
    ),
  counts: () => ({ drops, ...network.bitswap.stats(), ...network.bandwidth!() }),

  open: async () => (await shared()).db.address,
  put: async (key: string, value: unknown) => (await shared()).db.put(key, value),
  get: async (key: string) => (await shared()).db.get(key),
  write: async (path: string, size: number) => void (await (await shared()).drive.write(path, content(path, size))),
  /** Whether the drive has the file that `write` makes. */
  read: async (path: string, size: number) => matches((await shared()).drive.read(path), path, size),

  add: async (label: string, size: number, chunker?: string) =>
    String((await node.add(content(label, size), { chunker })).cid),
  cat: (cid: string, label: string, size: number) => matches(node.cat(cid), label, size),
  /** Returns at once. `pinned` waits for it, and gives its seconds. */
  pin(cid: string) {
    pinning = timed(node.pins.add(cid))
    pinning.catch(() => {})
  },
  pinned: () => pinning,

  /** What the link can do without libp2p: a plain TCP server, which sends `size` bytes when it has got one. */
  async serveTcp(port: number, size: number) {
    await once(
      createServer((socket) => socket.once('data', () => socket.end(Buffer.alloc(size)))).listen(port),
      'listening',
    )
  },
  async fetchTcp(host: string, port: number) {
    const socket = dial(port, host)
    await once(socket, 'connect')
    socket.write('?')
    return timed(once(socket.resume(), 'end'))
  },
}

console.log(JSON.stringify({ id: network.id }))
for await (const line of createInterface(process.stdin)) {
  const [order, ...args] = JSON.parse(line)
  try {
    console.log(JSON.stringify({ value: await orders[order]!(...(args as never[])) }))
  } catch (error) {
    console.log(
      JSON.stringify({ error: { ...(error as object), message: (error as Error).message, cause: undefined } }),
    )
  }
}
await node.close()
