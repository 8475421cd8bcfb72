import { decodeEntry, decryptPayload, hashBlock, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type BlockReader,
  type Cipher,
  type Clock,
  type Entry,
  HashloomError,
  type Operation,
} from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { orderOf } from '../../rules.ts'
import type { StoredEntry } from '../views.ts'

/** A verified entry, with its author. */
export class LogEntry implements StoredEntry {
  readonly hash: string
  readonly author: string
  readonly identity: string
  readonly clock: Clock
  readonly next: readonly string[]
  readonly operation: Operation | undefined
  readonly bytes: Uint8Array
  readonly #entry: Entry
  #order: string | undefined

  constructor(entry: Entry, author: string) {
    this.hash = entry.hash
    this.author = author
    this.identity = entry.identity
    this.clock = entry.clock
    this.next = entry.next
    this.operation = isOperation(entry.payload) ? entry.payload : undefined
    this.bytes = entry.bytes
    this.#entry = entry
  }

  get digest(): string {
    return toHex(this.#entry.digest)
  }

  get ciphertext(): Uint8Array | undefined {
    return this.operation ? undefined : (this.#entry.payload as Uint8Array)
  }

  get order(): string {
    this.#order ??= orderOf(this)
    return this.#order
  }

  get source(): Entry {
    return this.#entry
  }

  async open(cipher: Cipher | undefined): Promise<Operation | undefined> {
    if (this.operation !== undefined || cipher === undefined) return this.operation
    const payload = await decryptPayload(this.#entry.payload, cipher).catch(() => undefined)
    return isOperation(payload) ? payload : undefined
  }
}

export function isOperation(payload: unknown): payload is Operation {
  if (typeof payload !== 'object' || payload === null) return false
  return typeof (payload as Operation).op === 'string' && 'key' in payload && 'value' in payload
}

/** Reads a block that is known by its hash alone. Rejects with ERR_CORRUPT if what is found has another hash. */
export async function checkedBlock(blocks: BlockReader, hash: string, options?: AbortOptions): Promise<Uint8Array> {
  const bytes = await blocks.get(hashToCid(hash), options)
  if ((await hashBlock(bytes)).hash !== hash) throw damagedBlock(hash)
  return bytes
}

export async function readEntry(blocks: BlockReader, hash: string, cipher: Cipher | undefined): Promise<Entry> {
  const bytes = await blocks.get(hashToCid(hash))
  const entry = await decodeEntry(bytes, { cipher }).catch((cause) => Promise.reject(damagedBlock(hash, cause)))
  if (entry.hash !== hash) throw damagedBlock(hash)
  return entry
}

function damagedBlock(hash: string, cause?: unknown): HashloomError {
  return new HashloomError('ERR_CORRUPT', `the block ${hash} is damaged`, { cause })
}
