// Uses every part of the network, closes it with work still pending, and prints what then keeps the process alive.
import { createNode } from '@hashloom/node'
import { libp2pNetwork } from '../src/index.ts'

const listen = ['/ip4/127.0.0.1/tcp/0/ws', '/ip4/127.0.0.1/tcp/0']
const hub = await createNode({ network: libp2pNetwork({ listen, dht: true, relayServer: true }) })
const gone = await createNode({ network: libp2pNetwork() })
const peers = gone.network.addresses
await gone.close()
const node = await createNode({
  network: libp2pNetwork({ dht: true, peers, relays: hub.network.addresses.slice(0, 1) }),
})
await node.network.connect(hub.network.addresses[0]!)
await node.network.pubsub.subscribe('topic', { message() {} })

const { cid } = await hub.add('x'.repeat(1_000_000))
for await (const _ of node.cat(cid));
const { cid: absent } = await hub.add('absent', { onlyHash: true })
const pending = node.blocks.get(absent).catch((error) => error.code)
while (hub.network.bitswap.wantlist(node.network.id).length === 0)
  await new Promise((resolve) => setTimeout(resolve, 10))

await Promise.all([node.close(), hub.close()])
console.log(await pending)
setTimeout(() => {
  console.log(`still running: ${process.getActiveResourcesInfo()}`)
  process.exit(1)
}, 4000).unref()
