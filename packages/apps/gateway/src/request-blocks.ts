import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type BlockSession,
  hasCode,
  messageOf,
  type Repository,
} from '@hashloom/interface'
import { publicBlocks } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'
import { HttpError } from './messages.ts'
import type { GatewaySource } from './options.ts'

/** A block could not be had, which is not the same as a name that its directory lacks. */
class MissingBlock extends HttpError {}

export function isMissingName(error: unknown): boolean {
  return hasCode(error, 'ERR_NOT_FOUND') && !(error instanceof HttpError) && !isMissingBlock(error)
}

/** The exporter wraps errors to add a path. */
export function isMissingBlock(error: unknown): boolean {
  return error instanceof MissingBlock || (error instanceof Error && error.cause instanceof MissingBlock)
}

const REMEMBERED = 4
const FEW = 16

/** The blocks of one request. It remembers the last few, since a lookup and the answer after it read the same ones. */
export class RequestBlocks implements BlockReader {
  /** All that were read, unless they are many. */
  few: CID[] | undefined = []
  readonly #source: BlockReader
  readonly #missingStatus: number
  readonly #recent: Block[] = []
  /** The buffers of blocks that were read for the body, and given out once. */
  #unshared: WeakSet<ArrayBufferLike> | undefined

  constructor(source: BlockReader, missingStatus: number) {
    this.#source = source
    this.#missingStatus = missingStatus
  }

  async get(cid: CID, options?: AbortOptions): Promise<Uint8Array> {
    const known = this.#recent.find((block) => block.cid.equals(cid))
    if (known !== undefined) return known.bytes
    try {
      const bytes = await this.#source.get(cid, options)
      if ((this.few?.push(cid) ?? 0) > FEW) this.few = undefined
      if (this.#unshared !== undefined) this.#unshared.add(bytes.buffer)
      else if (this.#recent.push({ cid, bytes }) > REMEMBERED) this.#recent.shift()
      return bytes
    } catch (cause) {
      throw hasCode(cause, 'ERR_NOT_FOUND') ? new MissingBlock(this.#missingStatus, messageOf(cause), { cause }) : cause
    }
  }

  /** For a body, whose blocks are read once. */
  forget(): void {
    this.#unshared = new WeakSet()
    this.#recent.length = 0
  }

  isUnshared({ buffer }: Uint8Array): boolean {
    return this.#unshared?.has(buffer) === true
  }
}

/** The source without the blocks of private databases. */
export function publicSource({ blocks, repository, network, names }: GatewaySource): GatewaySource {
  if (repository === undefined || !('datastore' in repository)) {
    return { blocks: blocks.public ?? blocks, repository, network, names }
  }
  const local = publicBlocks(repository as Repository)
  const fetching = blocks.public ?? (blocks === repository.blocks ? local : blocks)
  return { blocks: fetching, repository: { blocks: local }, network, names }
}

/** Reads what is here, and starts a session only at the first block that is not. */
export function fetchingReader({ blocks, repository }: GatewaySource, root: CID): BlockSession {
  let session: ReturnType<NonNullable<typeof blocks.session>> | undefined
  let closed = false
  return {
    async get(cid, options) {
      if (session === undefined && repository !== undefined) {
        try {
          return await repository.blocks.get(cid, options)
        } catch (error) {
          if (closed || !hasCode(error, 'ERR_NOT_FOUND')) throw error
        }
      }
      if (!closed) session ??= blocks.session?.(root)
      return (session ?? blocks).get(cid, options)
    },
    close() {
      if (!closed) session?.close()
      closed = true
    },
  }
}
