// node torture.mjs <directory> <listen>: OrbitDB's side of the network torture. It takes the orders of replica.ts.
import { createInterface } from 'node:readline'
import { generateKeyPairFromSeed } from '@libp2p/crypto/keys'
import { IPFSAccessController } from '@orbitdb/core'
import { openNode } from './node.mjs'

const [directory, listen] = process.argv.slice(2)
const privateKey = await generateKeyPairFromSeed('Ed25519', new Uint8Array(32).fill(7))
const { libp2p, orbitdb } = await openNode(directory, 'torture', { addresses: { listen: [listen] }, privateKey })
const db = await orbitdb.open('torture', { type: 'keyvalue', AccessController: IPFSAccessController({ write: ['*'] }) })
// A partition or a garbage message makes OrbitDB raise errors, some of them outside any call.
db.events.on('error', () => {})
process.on('unhandledRejection', () => {})

console.log(JSON.stringify({ peer: String(libp2p.getMultiaddrs()[0]), address: db.address }))
for await (const line of createInterface(process.stdin)) {
  const { put } = JSON.parse(line)
  console.log(JSON.stringify(put ? await db.put(...put) : await db.all()))
}
process.exit(0)
