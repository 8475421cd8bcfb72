import { decodeEntry, decryptPayload, type EntryVerifier, entryVerifier, hashToCid } from '@hashloom/entry'
import { identityResolver } from '@hashloom/identity'
import {
  type AbortOptions,
  type BlockReader,
  type Encryption,
  type Entry,
  HashloomError,
  type Identity,
  type IdentityVerifier,
} from '@hashloom/interface'

/** Decides who may write to a `Log`. It is asked about each entry that is appended, joined or loaded. */
export interface LogAccess<T = unknown> {
  /** Replicas agree only if the answer depends on the entry and its writer alone. */
  canAppend(entry: Entry<T>, writer: Identity): boolean | Promise<boolean>
}

export interface GateOptions<T> {
  /** By default any valid identity may write. */
  readonly access?: LogAccess<T> | undefined
  /** With `data`, the log's entries show their payloads decrypted. */
  readonly encryption?: Encryption | undefined
  /** Types of identity to accept beside `publickey`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
}

export interface Admitted<T> {
  readonly entries: Entry<T>[]
  readonly writers: Identity[]
}

/** What an entry passes through on its way into a log. */
export class Gate<T> {
  readonly #options: GateOptions<T>
  readonly #blocks: BlockReader
  readonly #verifier: EntryVerifier

  constructor(blocks: BlockReader, options: GateOptions<T>) {
    this.#options = options
    this.#blocks = blocks
    this.#verifier = entryVerifier(identityResolver(blocks, { identityProviders: options.identityProviders }))
  }

  decode(bytes: Uint8Array): Promise<Entry> {
    return decodeEntry(bytes, { cipher: this.#options.encryption?.replication })
  }

  async fetch(hash: string, options: AbortOptions): Promise<Entry> {
    const entry = await this.decode(await this.#blocks.get(hashToCid(hash), { signal: options.signal }))
    if (entry.hash === hash) return entry
    throw new HashloomError('ERR_CORRUPT', `the block stored for entry ${hash} has another hash`)
  }

  /** Verifies entries from outside, and rejects at the first that fails. `blocks` has their identities. */
  async admit(id: string, batch: readonly Entry[], options: AbortOptions, blocks?: BlockReader): Promise<Admitted<T>> {
    const writers = await this.#verifier.verify(batch, { id, blocks, signal: options.signal })
    const entries: Entry<T>[] = []
    for (const [index, writer] of writers.entries()) {
      if (writer instanceof HashloomError) throw writer
      entries.push(await this.allow(batch[index]!, writer))
    }
    return { entries, writers: [...new Set(writers as Identity[])] }
  }

  /** Ends the threads that a large batch has started. */
  rest(): void {
    this.#verifier.close()
  }

  /** Decrypts the payload, and asks the access controller. */
  async allow(signed: Entry, writer: Identity): Promise<Entry<T>> {
    const { access, encryption } = this.#options
    const payload = encryption?.data ? await decryptPayload(signed.payload, encryption.data) : signed.payload
    const entry = { ...signed, payload: payload as T }
    if (!access || (await access.canAppend(entry, writer)) === true) return entry
    throw new HashloomError('ERR_DENIED', `${writer.id} may not write entry ${entry.hash} to the log ${entry.id}`)
  }
}
