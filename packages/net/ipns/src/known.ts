import type { AbortOptions, Datastore, NameRecord } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import QuickLRU from 'quick-lru'
import { bestOf, decodeRecord, isCurrent } from './records.ts'

const PREFIX = 'ipns/'

/** The verified records at hand: those published or put here, in the datastore, and others' in memory. */
export class KnownRecords {
  readonly #datastore: Datastore
  readonly #heard = new QuickLRU<string, NameRecord>({ maxSize: 1024 })

  constructor(datastore: Datastore) {
    this.#datastore = datastore
  }

  /** Even if it has expired, since its sequence still counts. */
  async stored(name: string, { signal }: AbortOptions = {}): Promise<NameRecord | undefined> {
    const bytes = await this.#datastore.get(PREFIX + name, { signal })
    if (bytes === undefined) return undefined
    const heard = this.#heard.get(name)
    return heard !== undefined && equals(heard.bytes, bytes) ? heard : decodeRecord(bytes)
  }

  /** Resolves to false if the stored record is no longer `previous`. */
  store(
    name: string,
    record: NameRecord,
    previous: NameRecord | undefined,
    { signal }: AbortOptions,
  ): Promise<boolean> {
    const key = PREFIX + name
    const commit = { conditions: [{ key, value: previous?.bytes }], changes: [{ key, value: record.bytes }] }
    return this.#datastore.commit(commit, { signal })
  }

  async storedNames({ signal }: AbortOptions): Promise<string[]> {
    const names: string[] = []
    for await (const { key } of this.#datastore.range({ prefix: PREFIX }, { signal }))
      names.push(key.slice(PREFIX.length))
    return names
  }

  /** The best that has not expired. */
  async best(name: string, options?: AbortOptions): Promise<NameRecord | undefined> {
    return bestOf(...[await this.stored(name, options), this.#heard.get(name)].filter(isCurrent))
  }

  hear(name: string, record: NameRecord): void {
    this.#heard.set(name, bestOf(...[this.#heard.get(name)].filter(isCurrent), record)!)
  }
}
