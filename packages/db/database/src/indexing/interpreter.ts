import {
  type Ancestry,
  type Cipher,
  type Effect,
  HashloomError,
  type Operation,
  type StoreType,
} from '@hashloom/interface'
import type { History, LogView, StoredEntry, TableKey } from '@hashloom/log/stored'
import { checkKey } from '@hashloom/repository'
import { Recent } from '@hashloom/tasks'
import type { IndexedController } from './hosted.ts'
import { type Schema, type Validator, validatorOf } from './validation.ts'

/** An entry as its store type reads it. */
export interface Reading {
  readonly entry: StoredEntry
  readonly operation: Operation
  readonly keys: readonly string[]
}

/** The number of keys from which an entry is worth remembering. */
const WIDE = 16

/** Says what an entry means and whether it counts: by the store type, one caller's keys, and the access controller. */
export class Interpreter {
  readonly type: StoreType
  /** What its tables are stored under. It can read and keep the index only if that is the index's key. */
  readonly key: TableKey
  /** For payloads. */
  readonly cipher: Cipher | undefined
  readonly controller: IndexedController
  /** The user's `validate`, which hides values from reads, and has no part in what counts. */
  readonly validator: Validator | undefined
  readonly accepts: ((operation: Operation) => Promise<boolean>) | undefined
  readonly #wide = new Recent<Reading>(4)

  constructor(
    type: StoreType,
    key: TableKey,
    cipher: Cipher | undefined,
    controller: IndexedController,
    schema?: Schema,
  ) {
    const validator = schema && validatorOf(schema, (operation) => this.#effect(operation))
    this.validator = validator
    this.accepts = validator && (async (operation) => (await validator(operation)) === undefined)
    this.type = type
    this.key = key
    this.cipher = cipher
    this.controller = controller
  }

  /** Decrypts and reads an entry. Undefined for one that can never count, or not with this key. */
  async open(entry: StoredEntry): Promise<Reading | undefined> {
    return this.read(entry, await entry.open(this.cipher))
  }

  /** As `open`, for an entry whose operation is at hand. */
  read(entry: StoredEntry, operation: Operation | undefined): Reading | undefined {
    const keys = operation && this.keysOf(operation, entry.operation !== undefined)
    return keys && { entry, operation: operation!, keys }
  }

  /** The keys that an operation touches. Undefined if it is the access controller's, or the type does not understand it. */
  keysOf(operation: Operation, inTheClear: boolean): readonly string[] | undefined {
    const effect = inTheClear && this.controller.owns?.(operation) === true ? undefined : this.#effect(operation)
    if (effect === undefined) return undefined
    const { keys = [] } = effect
    return keys.length > 1 ? [...new Set(keys)] : keys
  }

  /** As `open`, by hash. An entry with many keys is asked for once for each, so the last few of those are remembered. */
  async load(log: History, hash: string): Promise<Reading | undefined> {
    const reading = this.#wide.get(hash) ?? (await this.open(await log.load(hash)))
    if (reading !== undefined && reading.keys.length >= WIDE) this.#wide.set(hash, reading)
    return reading
  }

  /** The operation of an entry that the index has read before. */
  async operation(log: History, hash: string): Promise<Operation> {
    const reading = await this.load(log, hash)
    if (reading === undefined) throw new HashloomError('ERR_DECRYPT', `the entry ${hash} cannot be decrypted`)
    return reading.operation
  }

  /** Whether the entry is the access controller's own, as a grant is. Those are never encrypted. */
  isControl({ operation }: StoredEntry): boolean {
    return operation !== undefined && this.controller.owns?.(operation) === true
  }

  /** Whether the access controller lets the whole entry count, now or `within` earlier heads. */
  allows(view: LogView, { entry, keys }: Reading, within?: Ancestry): boolean | Promise<boolean> {
    const { controller } = this
    const counts = (): boolean | Promise<boolean> => controller.counts?.(entry, keys, view, within) ?? true
    return controller.erased?.(entry, keys, view).then((erased) => erased.length === 0 && counts()) ?? counts()
  }

  /** Whether it is allowed, and no twin with a better right is. `ties` says whether the log can have twins at all. */
  async counts(view: LogView, reading: Reading, within: Ancestry | undefined, ties: boolean): Promise<boolean> {
    if (!(await this.allows(view, reading, within))) return false
    for (const hash of ties ? await view.log.twins(reading.entry) : []) {
      if (hash === reading.entry.hash) break
      if (within && !(await within.has(hash))) continue
      if (await this.allows(view, { ...reading, entry: await view.log.load(hash) }, within)) return false
    }
    return true
  }

  /** A store type that trips over a stranger's operation must not stall the log: it has not understood it. */
  #effect(operation: Operation): Effect | undefined {
    try {
      const effect = this.type.effect(operation)
      if (effect?.keys) for (const key of effect.keys) checkKey(key)
      return effect?.private && !this.controller.secrecy ? undefined : effect
    } catch {
      return undefined
    }
  }
}
