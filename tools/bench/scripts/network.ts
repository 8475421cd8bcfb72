// The two ends of the network workloads.
import { once } from 'node:events'
import type { Durability, SourceFinder } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

const PROTOCOL = '/bench/1'
const MIB = 1 << 20

async function timed(work: () => Promise<string | undefined>): Promise<void> {
  const start = performance.now()
  const result = await work()
  const seconds = (performance.now() - start) / 1000
  console.log(JSON.stringify({ seconds, result, peakMiB: process.resourceUsage().maxRSS / 1024 }))
}

const roles: Record<string, (...args: string[]) => Promise<void>> = {
  /** Serves a repository until standard input ends. */
  async serve(directory) {
    const node = await createNode({ directory, network: libp2pNetwork() })
    await node.network.streams.handle(PROTOCOL, async (stream) => {
      const piece = new Uint8Array(MIB)
      for (;;) await stream.write(piece)
    })
    console.log(node.network.addresses[0])
    await once(process.stdin.resume(), 'end')
    await node.close()
  },

  async pin(directory, durability, address, cid) {
    const node = await createNode({ directory, durability: durability as Durability, network: libp2pNetwork() })
    await node.network.connect(address!)
    await timed(async () => String((await node.pins.add(cid!)).cid))
    await node.close()
  },

  async list(address, cid, limit) {
    const node = await createNode({ network: libp2pNetwork() })
    await node.network.connect(address!)
    if (limit !== undefined) oneAtATime(node.network.bitswap)
    await timed(async () => {
      let count = 0
      for await (const _ of node.ls(cid!, { limit: limit === undefined ? undefined : Number(limit) })) count++
      return String(count)
    })
    await node.close()
  },

  async stream(address, mebibytes) {
    const node = await createNode({ network: libp2pNetwork() })
    const stream = await node.network.streams.open(await node.network.connect(address!), PROTOCOL)
    await timed(async () => {
      let left = Number(mebibytes) * MIB
      for await (const chunk of stream) {
        left -= chunk.length
        if (left <= 0) break
      }
      return undefined
    })
    stream.abort()
    await node.close()
  },
}

/** Makes every source that the finder gives wait for its last answer before it asks again. */
function oneAtATime(finder: SourceFinder): void {
  const find = finder.find.bind(finder)
  let last: Promise<unknown> = Promise.resolve()
  finder.find = async function* (cid, options) {
    for await (const source of find(cid, options)) {
      yield {
        ...source,
        retrieve(wanted, retrieveOptions) {
          const bytes = last.then(() => source.retrieve(wanted, retrieveOptions))
          last = bytes.catch(() => {})
          return bytes
        },
      }
    }
  }
}

const [role, ...args] = process.argv.slice(2)
await roles[role!]!(...args)
