import { memoryRepository } from '@hashloom/blockstore'
import { openLog } from '@hashloom/log/stored'
import { memoryHub } from '@hashloom/pubsub'
import { createReplicator } from '@hashloom/sync'
import { onTestFinished } from 'vitest'
import { testIdentity } from '#testing/databases.ts'
import { FAST } from './nodes.ts'

export const add = (value) => ({ op: 'ADD', key: null, value })
export const lengthOf = async ({ log }) => (await log.stat()).length

/** Replicators of bare logs on one in-memory network. `wire` has every byte that a peer was sent on a stream. */
export function logNetwork(timing = {}) {
  const hub = memoryHub()
  async function peer(id, wrap = (stream) => stream) {
    const repository = memoryRepository()
    const network = await hub.network({ id }).start({ blocks: repository.blocks })
    const [wire, closers] = [[], []]
    const tap = (stream) =>
      wrap({
        ...stream,
        async *[Symbol.asyncIterator]() {
          for await (const chunk of stream) yield wire[wire.push(chunk) - 1]
        },
      })
    const streams = {
      open: async (...args) => tap(await network.streams.open(...args)),
      handle: (protocol, handler) => network.streams.handle(protocol, (stream) => handler(tap(stream))),
    }
    const session = () => ({ get: (cid, options) => repository.blocks.get(cid, options), close() {} })
    const replicator = createReplicator({ ...FAST, ...timing, network: { ...network, streams }, session })
    const identity = await testIdentity(id)
    onTestFinished(async () => {
      for (const close of closers) await close()
      await network.close()
    })
    return {
      id,
      network,
      replicator,
      heard: () => Buffer.concat(wire),
      connect: (other) => network.connect(other.network.addresses[0]),
      /** `hooks` is given the log. */
      async open(address, hooks = () => undefined, change = (log) => log) {
        const log = await openLog(repository, { id: address, identity })
        const replication = await replicator(change(log), hooks(log))
        const close = () => replication.close().then(() => log.close())
        closers.push(close)
        return { ...replication, log, close }
      },
    }
  }
  return { hub, peer }
}
