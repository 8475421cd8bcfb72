// Run on a network of its own, with the path of `ip`. Prints how many peers each node has found by itself.
import { execFileSync } from 'node:child_process'
import { setTimeout } from 'node:timers/promises'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { createKubo } from '../peers/kubo.ts'

const commands = [
  'link set lo up',
  'link add lan type veth peer name far',
  'address add 10.7.0.1/24 dev lan',
  'link set lan up',
  'link set far up',
  'route add default dev lan',
]
for (const command of commands) execFileSync(process.argv[2]!, command.split(' '))

const listen = ['/ip4/10.7.0.1/tcp/0']
const kubo = createKubo({ 'Discovery.MDNS.Enabled': true, 'Addresses.Swarm': listen })
const daemon = await kubo.daemon()
const nodes = await Promise.all(
  [true, true, false].map((mdns) => createNode({ network: libp2pNetwork({ listen, mdns }) })),
)
const counts = (): number[] => nodes.map(({ network }) => network.peers().length)
for (
  let tries = 0;
  tries < 300 &&
  counts()
    .slice(0, 2)
    .some((count) => count < 2);
  tries++
)
  await setTimeout(100)
console.log(JSON.stringify(counts()))
await Promise.all([daemon.stop(), ...nodes.map((node) => node.close())])
kubo.remove()
