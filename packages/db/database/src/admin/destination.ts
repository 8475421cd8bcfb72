import { cidToHash } from '@hashloom/entry'
import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type BlockWriter,
  HashloomError,
  hasCode,
  type Lease,
  type Repository,
} from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { declareScope, inScope } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'
import type { Databases } from '../databases.ts'
import { addressOf } from '../manifest/address.ts'
import { decodeManifest } from '../manifest/manifest.ts'

/** An export has its manifest first, or after the small database that is its access list. */
const MAX_HELD = 64 * 1024 * 1024

/** Where the blocks of an import go. None is stored until the manifest has said whether they are private. */
export class Destination implements BlockWriter {
  /** Those of the CAR. They must be set before the first block. */
  roots: readonly CID[] = []
  readonly #repository: Repository
  readonly #databases: Databases
  readonly #held = new Map<string, Block>()
  #size = 0
  #lease: Lease | undefined

  constructor(repository: Repository, databases: Databases) {
    this.#repository = repository
    this.#databases = databases
  }

  async putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    if (this.#lease) return this.#lease.putMany(blocks, options)
    for (const block of blocks) {
      this.#held.set(blockKey(block.cid), block)
      this.#size += block.bytes.length
    }
    try {
      await this.#decide(options)
    } catch (error) {
      if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      if (this.#size > MAX_HELD) throw noDatabase('its first 64 MiB lack the manifest or the access list')
    }
  }

  /** After the last block: the lease that holds them all, and the address of the database. */
  async finish(options?: AbortOptions): Promise<{ lease: Lease; address: string }> {
    const lease =
      this.#lease ??
      (await this.#decide(options).catch((cause) => {
        if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
        throw new HashloomError(
          'ERR_CORRUPT',
          `the CAR is cut short: it lacks its root ${this.roots[0]} or the access list that it names`,
          { cause },
        )
      }))
    const [absent] = await lease.adopt(this.roots)
    if (absent) throw new HashloomError('ERR_CORRUPT', `the CAR is cut short: it lacks its root ${absent}`)
    return { lease, address: addressOf(cidToHash(this.roots[0]!)) }
  }

  async release(): Promise<void> {
    await this.#lease?.release()
  }

  async #decide(options?: AbortOptions): Promise<Lease> {
    const repository = this.#repository
    const blocks: BlockReader = {
      get: async (cid, abort) => this.#held.get(blockKey(cid))?.bytes ?? repository.blocks.get(cid, abort),
    }
    const [root] = this.roots
    const manifest = root && (await blocks.get(root, options))
    let address: string
    try {
      address = addressOf(this.roots.map(cidToHash)[0]!)
      decodeManifest(manifest!, address)
    } catch (cause) {
      throw noDatabase('its first root is no manifest', cause)
    }
    const secret = await this.#databases.isPrivate?.(address, blocks)
    if (secret) await declareScope(repository, address, [root!])
    const lease = await (secret ? inScope(repository, address) : repository).lease(options)
    this.#lease = lease
    await lease.putMany([...this.#held.values()], options)
    this.#held.clear()
    return lease
  }
}

function noDatabase(reason: string, cause?: unknown): HashloomError {
  return new HashloomError('ERR_INVALID', `the CAR does not hold a database: ${reason}`, { cause })
}
