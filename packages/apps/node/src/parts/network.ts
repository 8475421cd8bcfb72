import type { BlockReader, Blockstore } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { NodeContext, Part } from '../context.ts'

/** What `node.network` may be, and what it is when no network is given. */
export type AnyNetwork = unknown
export type NoNetwork = undefined

export interface NetworkPartOptions<N extends AnyNetwork> {
  readonly network?: N | undefined
}

export interface NetworkApi<N extends AnyNetwork> {
  readonly network?: N
  readonly blocks: Blockstore
}

export interface NetworkShared {
  /** Reads the blocks under `root`. Close it when the operation ends. */
  reader(root: CID): BlockReader & { close(): void }
}

export async function networkPart({ repository }: NodeContext): Promise<Part<NetworkApi<AnyNetwork>, NetworkShared>> {
  const { blocks } = repository
  return {
    api: { blocks },
    shared: { reader: () => ({ get: (cid, options) => blocks.get(cid, options), close() {} }) },
  }
}
