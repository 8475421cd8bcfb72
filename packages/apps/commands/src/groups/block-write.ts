import { findHasher, verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type Block, HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { withLease } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import type { Config } from '../config/config.ts'
import type { OptionDefinition } from '../definition.ts'

/** Kubo's limit on a block that is held inside its CID. */
const INLINE_LIMIT = 128
const MIN_DIGEST = 20

/** Some clients always send it. The stores rely on the limit, so it is the large block that fails, not the option. */
export const ALLOW_BIG_BLOCK: OptionDefinition & { type: 'boolean' } = {
  type: 'boolean',
  default: false,
  help: 'Changes nothing: a block over 2 MiB, which no peer could fetch, is refused even so',
}

export interface BlockFormat {
  readonly code: number
  readonly version?: 0 | 1
  /** The default is `Import.HashFunction`. */
  readonly hash: string | undefined
  /** Cuts the digest short. */
  readonly length?: number | undefined
}

export async function makeBlock(bytes: Uint8Array, format: BlockFormat, config: Config): Promise<Block> {
  const hasher = findHasher((format.hash ?? config.get<string>('Import.HashFunction') ?? 'sha2-256').toLowerCase())
  const whole = await hasher.digest(bytes)
  const { code, version = 1, length = whole.size } = format
  if (hasher.code === 0 && bytes.length > INLINE_LIMIT) {
    throw new HashloomError('ERR_LIMIT', `an identity CID holds at most ${INLINE_LIMIT} bytes, not ${bytes.length}`)
  }
  if (length >= 0 && length < Math.min(MIN_DIGEST, whole.size)) {
    throw new HashloomError(
      'ERR_INVALID',
      `digest too small: it cannot be cut to ${length} bytes, only to ${MIN_DIGEST} or more`,
    )
  }
  if (version === 0 && (hasher.name !== 'sha2-256' || length !== 32)) {
    throw new HashloomError('ERR_INVALID', 'only sha2-256 with 32 bytes is allowed with CIDv0')
  }
  if (length === whole.size) return { cid: CID.create(version, code, whole), bytes }
  const block = { cid: CID.createV1(code, create(hasher.code, whole.digest.subarray(0, length))), bytes }
  // What could not be verified is not stored.
  const usable =
    length >= 0 &&
    length < whole.size &&
    (await verifyBlock(block).then(
      () => true,
      () => false,
    ))
  if (!usable) throw new HashloomError('ERR_INVALID', `a digest of ${hasher.name} cannot be cut to ${length} bytes`)
  return block
}

export function storeBlock(
  node: HashloomNode,
  block: Block,
  pin: boolean | undefined,
  abort: AbortOptions,
): Promise<void> {
  return withLease(node.repository, async (lease) => {
    await lease.putMany([block], abort)
    if (pin) await node.pins.add(block.cid, abort)
  })
}
