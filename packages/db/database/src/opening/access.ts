import { decodeValue, hashToCid } from '@hashloom/entry'
import type {
  AbortOptions,
  AccessController,
  AccessControllerType,
  Block,
  BlockReader,
  StoreContext,
} from '@hashloom/interface'
import { checkedBlock } from '@hashloom/log/stored'

export interface ControllerOptions extends AbortOptions {
  readonly address: string
  /** The hash in the manifest's `/<type>/<hash>`. */
  readonly hash: string
  readonly blocks: BlockReader
  /** Opens a database that the controller keeps. */
  open(address: string, options: AbortOptions): Promise<StoreContext>
  retry(): void
}

/** Opens a database's access controller. Resolves to it and to the blocks that it has read, which belong to the database. */
export async function openController(
  type: AccessControllerType,
  { address, hash, blocks, open, retry, signal }: ControllerOptions,
): Promise<{ controller: AccessController; blocks: Block[]; private: boolean }> {
  const loaded = new Map<string, Block>()
  async function load(hash: string, options: AbortOptions = { signal }): Promise<unknown> {
    const bytes = await checkedBlock(blocks, hash, options)
    loaded.set(hash, { cid: hashToCid(hash), bytes })
    return decodeValue(bytes, { name: `the access list of ${address}` })
  }
  const settings = await load(hash)
  const controller = await type.open(
    { address, hash, settings, load, retry, open: (other, options = { signal }) => open(other, options) },
    { signal },
  )
  return { controller, blocks: [...loaded.values()], private: type.isPrivate?.(settings) === true }
}
