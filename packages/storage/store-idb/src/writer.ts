import { type AbortOptions, type Block, type Change, type Condition, hasCode } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { equals } from 'multiformats/bytes'
import type { Connection } from './connection.ts'
import { compact, encodeKey } from './keys.ts'
import { result, type Stores } from './open.ts'

/**
 * Snapshots and collections share this lock while they last. A write that can have it alone knows that nobody looks
 * back. Any other write leaves a trail for them, which the next lone write clears.
 */
export const LOOKING_BACK = 'looking-back'

export interface Hold {
  /** Empty for a write under no lease, which only a collection that is running has to know about. */
  readonly lease: string
  readonly keys: readonly string[]
}

export interface Undo {
  readonly key: string
  readonly value: Uint8Array | undefined
}

export async function readVersion({ meta }: Stores): Promise<number> {
  return (await result<number | undefined>(meta.get('version'))) ?? 0
}

/** What one write can do inside the transaction that it shares with others. */
export class Writing {
  readonly stores: Stores
  /** Whether nobody is looking back. */
  readonly alone: boolean
  changed = false
  #version: number

  constructor(stores: Stores, alone: boolean, version: number) {
    this.stores = stores
    this.alone = alone
    this.#version = version
  }

  putBlocks(blocks: readonly Block[], lease = ''): void {
    for (const { cid, bytes } of blocks) this.stores.blocks.put(compact(bytes), compact(cid.multihash.bytes))
    this.hold(
      blocks.map(({ cid }) => blockKey(cid)),
      lease,
    )
  }

  hold(keys: readonly string[], lease: string): void {
    if (keys.length > 0 && (lease !== '' || !this.alone)) this.stores.holds.add({ lease, keys } satisfies Hold)
  }

  /** A collection that is running still needs what an ended lease held, so that is left for it to clear. */
  async forget(lease: string): Promise<void> {
    const { holds } = this.stores
    if (this.alone) for (const id of await result(holds.index('lease').getAllKeys(lease))) holds.delete(id)
  }

  async test(conditions: readonly Condition[]): Promise<boolean> {
    const found = await Promise.all(conditions.map(({ key }) => this.#get(key)))
    return conditions.every(({ value }, index) =>
      value && found[index] ? equals(value, found[index]) : value === found[index],
    )
  }

  async apply(changes: readonly Change[]): Promise<void> {
    const { data, undo, meta } = this.stores
    if (changes.length === 0) return
    this.changed = true
    if (!this.alone) {
      meta.put(++this.#version, 'version')
      const before = await Promise.all(changes.map(({ key }) => this.#get(key)))
      for (const [index, { key }] of changes.entries())
        undo.put({ key, value: before[index] } satisfies Undo, [encodeKey(key), this.#version])
    }
    for (const { key, value } of changes) {
      if (value === undefined) data.delete(encodeKey(key))
      else data.put(compact(value), encodeKey(key))
    }
  }

  #get(key: string): Promise<Uint8Array | undefined> {
    return result(this.stores.data.get(encodeKey(key)))
  }
}

interface Waiting extends AbortOptions {
  work(writing: Writing): unknown
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** Writes in call order. Those that wait while one transaction runs share the next, and so its flush. */
export class Writer {
  readonly #connection: Connection
  readonly #onChange: () => void
  #waiting: Waiting[] = []
  #draining: Promise<void> | undefined

  constructor(connection: Connection, onChange: () => void) {
    this.#connection = connection
    this.#onChange = onChange
  }

  /** Check the input first: if `work` throws, all writes of its transaction fail. It may be run twice. */
  run<T>(work: (writing: Writing) => T | Promise<T>, options?: AbortOptions): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#connection.check(options)
      this.#waiting.push({ work, resolve, reject, signal: options?.signal } as Waiting)
      this.#draining ??= this.#drain()
    })
  }

  async idle(): Promise<void> {
    await this.#draining
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) await this.#settle(this.#waiting.splice(0), () => this.#waiting.splice(0))
    this.#draining = undefined
  }

  /** Writes `first`, with those that `latecomers` gives once the transaction can start, and answers each. */
  async #settle(first: readonly Waiting[], latecomers: () => Waiting[]): Promise<void> {
    let batch = first
    try {
      const values = await navigator.locks.request(
        this.#connection.scope + LOOKING_BACK,
        { ifAvailable: true },
        (lock) => {
          batch = batch.concat(latecomers())
          return this.#write(batch, lock !== null)
        },
      )
      for (const [index, { resolve }] of batch.entries()) resolve(values[index])
    } catch (error) {
      // A write that does not fit must not take with it the deletion that would make room.
      const apart = batch.length > 1 && hasCode(error, 'ERR_DISK_FULL')
      for (const waiting of batch) {
        if (apart) await this.#settle([waiting], () => [])
        else waiting.reject(error)
      }
    }
  }

  async #write(batch: readonly Waiting[], alone: boolean): Promise<unknown[]> {
    const { values, changed } = await this.#connection.write(async (stores) => {
      const values: unknown[] = []
      const version = await readVersion(stores)
      const writing = new Writing(stores, alone, version)
      if (alone && version > 0) {
        stores.undo.clear()
        stores.meta.delete('version')
        await writing.forget('')
      }
      for (const { work, reject, signal } of batch)
        values.push(signal?.aborted ? reject(signal.reason) : await work(writing))
      return { values, changed: writing.changed }
    })
    if (changed) this.#onChange()
    return values
  }
}
