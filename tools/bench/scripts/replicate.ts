import type { HashloomNode } from '@hashloom/node'
import type { Sample } from '../workload.ts'

/** From dialling until the database is whole. The result is the number of its entries. */
export async function replicate(node: HashloomNode, peer: string, address: string): Promise<Sample> {
  const start = performance.now()
  await node.network!.connect(peer)
  const db = await node.keyvalue(address)
  await db.synced()
  const seconds = (performance.now() - start) / 1000
  return { seconds, result: String((await db.log.stat()).length) }
}
