// node bad-peer.ts <address> <peers...>: floods a database's topics, names heads that do not exist, and stalls streams.
import { setTimeout } from 'node:timers/promises'
import { sha256 } from '@hashloom/hashes'
import { libp2pNetwork } from '@hashloom/libp2p'
import { CID, createNode } from '@hashloom/node'
import { base58btc } from 'multiformats/bases/base58'
import { encodeFrame, PROTOCOL } from '../../packages/db/sync/src/stream/frames.ts'
import { headsProtocol } from '../../packages/db/sync/src/stream/orbitdb.ts'
import { announcementTopic, encodeAnnouncement } from '../../packages/db/sync/src/topic/announcement.ts'
import { seededBytes } from '../testing/random.ts'

const [address, ...peers] = process.argv.slice(2) as [string, ...string[]]
const node = await createNode({ network: libp2pNetwork({ listen: [], peers }) })
const { pubsub, streams } = node.network
const invented = async (label: number): Promise<string[]> => [
  CID.createV1(0x71, await sha256.digest(seededBytes(8, label))).toString(base58btc),
]
const never = new Promise<void>(() => {})

let opened = 0
await streams.handle(headsProtocol(address), () => never)
await streams.handle(PROTOCOL, async (stream) => {
  await stream.write(encodeFrame({ type: 'heads', heads: await invented(opened), length: 1e9, ticket: 1 }))
  if (opened++ % 2 === 0) await stream.write(encodeFrame({ type: 'blocks', blocks: [seededBytes(500, opened)] }))
  await never
})
for (const topic of [address, announcementTopic(address)]) await pubsub.subscribe(topic, { message() {} })

console.log('{}')
for (let sequence = 1; sequence <= 10_000; sequence++) {
  const lie = {
    session: 'bad',
    sequence,
    heads: await invented(sequence),
    length: 1e9,
    marks: [],
    ask: sequence,
    answers: {},
  }
  // Its victims may have dropped it, and it does not care.
  await Promise.allSettled([
    pubsub.publish(address, seededBytes(2000, sequence)),
    pubsub.publish(announcementTopic(address), encodeAnnouncement(lie)),
  ])
  await setTimeout(sequence < 100 ? 10 : 100)
}
await node.close()
