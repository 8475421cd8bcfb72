import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
import { createExchange } from '@hashloom/exchange'
import { sha256 } from '@hashloom/hashes'
import { generateKeyPair, privateKeyToProtobuf } from '@libp2p/crypto/keys'
import { CID } from 'multiformats/cid'
import { onTestFinished, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { libp2pNetwork, type PresetOptions } from '../src/index.ts'

export const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 15_000, interval: 10 })

export async function newKey() {
  return privateKeyToProtobuf(await generateKeyPair('Ed25519'))
}

export async function context(key?: Uint8Array) {
  return { blocks: memoryBlockstore(), datastore: memoryDatastore(), privateKey: async () => key ?? newKey() }
}

/** A network with a store and an exchange, closed when the test ends. */
export async function start(options: PresetOptions = {}, key?: Uint8Array) {
  const given = await context(key)
  const network = await libp2pNetwork(options).start(given)
  const exchange = createExchange({ blocks: given.blocks, brokers: network.brokers, timeout: 60_000 })
  onTestFinished(async () => {
    await exchange.close()
    await network.close()
  })
  return { network, exchange, local: given.blocks, address: network.addresses[0]! }
}

export async function pair(options: PresetOptions = {}) {
  const [a, b] = await Promise.all([start(options), start(options)])
  await b.network.connect(a.address)
  await until(() => {
    if (a.network.peers().length === 0) throw new Error('not connected')
  })
  return [a, b] as const
}

export async function block(size: number, label: string | number) {
  const bytes = seededBytes(size, label)
  return { cid: CID.createV1(0x55, await sha256.digest(bytes)), bytes }
}
