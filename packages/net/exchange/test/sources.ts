import { memoryBlockstore } from '@hashloom/blockstore'
import { sha256 } from '@hashloom/hashes'
import { type Block, type BlockBroker, type BlockSource, HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { onTestFinished } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { createExchange, type ExchangeOptions } from '../src/index.ts'

export async function makeBlocks(count: number, size = 100): Promise<Block[]> {
  const contents = Array.from({ length: count }, (_, index) => seededBytes(size, index))
  return Promise.all(contents.map(async (bytes) => ({ cid: CID.createV1(0x55, await sha256.digest(bytes)), bytes })))
}

/** A source that has `blocks`, and counts its requests. */
export function sourceOf(name: string, blocks: readonly Block[]) {
  const source = {
    name,
    asked: 0,
    async retrieve(cid: CID): Promise<Uint8Array> {
      source.asked++
      await Promise.resolve()
      const block = blocks.find((each) => each.cid.equals(cid))
      if (block === undefined) throw new HashloomError('ERR_NOT_FOUND', 'absent')
      return block.bytes
    },
  }
  return source
}

export function silentSource(name: string): BlockSource & { open: number } {
  const source = {
    name,
    open: 0,
    retrieve: (_cid: CID, { signal }: { signal?: AbortSignal } = {}) =>
      new Promise<Uint8Array>((_, reject) => {
        source.open++
        signal!.addEventListener('abort', () => {
          source.open--
          reject(signal!.reason)
        })
      }),
  }
  return source
}

export function exchangeOver(brokers: readonly BlockBroker[], options: Partial<ExchangeOptions> = {}) {
  const local = options.blocks ?? memoryBlockstore()
  const exchange = createExchange({ blocks: local, brokers, ...options })
  onTestFinished(() => exchange.close())
  return { exchange, local }
}
