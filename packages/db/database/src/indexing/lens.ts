import { decryptPayload } from '@hashloom/entry'
import {
  type AccessController,
  type AccessReader,
  type Ancestry,
  type Cipher,
  type Effect,
  HashloomError,
  type Operation,
  type StoreType,
} from '@hashloom/interface'
import { checkKey } from '@hashloom/repository'
import { isOperation, type LogEntry } from '../log/entries.ts'
import type { Graph } from '../log/graph.ts'
import { ROW } from '../storage/layout.ts'
import { keysOf, type Rows } from '../storage/rows.ts'
import type { Seal } from '../storage/tables.ts'
import { type Schema, type Validator, validatorOf } from '../validation.ts'

/** A log with the rows that go with it: committed, or inside a commit. */
export interface LogView {
  readonly rows: Rows
  readonly graph: Graph
}

/** The access controller of a database, and the seal on its tables. */
export interface Guard {
  readonly controller: AccessController
  state(view: LogView): AccessReader
}

/** An entry as its store type reads it. */
export interface Reading {
  readonly entry: LogEntry
  readonly operation: Operation
  readonly keys: readonly string[]
}

/** What it takes to turn a log into a state: the store type, the keys, and the rules of who counts. */
export class Lens {
  readonly type: StoreType
  readonly seal: Seal
  readonly cipher: Cipher | undefined
  readonly guard: Guard
  /** The user's `validate`, which hides values from reads, and has no part in what counts. */
  readonly validator: Validator | undefined
  readonly accepts: ((operation: Operation) => Promise<boolean>) | undefined

  constructor(type: StoreType, seal: Seal, cipher: Cipher | undefined, guard: Guard, schema?: Schema) {
    const validator = schema && validatorOf(schema, (operation) => this.effect(operation))
    this.validator = validator
    this.accepts = validator && (async (operation) => (await validator(operation)) === undefined)
    this.type = type
    this.seal = seal
    this.cipher = cipher
    this.guard = guard
  }

  /** Undefined if the payload is encrypted with another key, or holds no operation. */
  async open(entry: LogEntry): Promise<Operation | undefined> {
    return entry.operation ?? (this.cipher && decryptOperation(entry, this.cipher))
  }

  async operation(graph: Graph, hash: string): Promise<Operation> {
    const operation = await this.open(await graph.load(hash))
    if (operation === undefined) throw new HashloomError('ERR_DECRYPT', `the entry ${hash} cannot be decrypted`)
    return operation
  }

  isControl({ operation }: LogEntry): boolean {
    return operation !== undefined && this.guard.controller.owns?.(operation) === true
  }

  /** Undefined for an entry that can never count. */
  read(entry: LogEntry, operation: Operation | undefined): Reading | undefined {
    const effect = operation === undefined || this.isControl(entry) ? undefined : this.effect(operation)
    if (effect === undefined) return undefined
    const { keys = [] } = effect
    return { entry, operation: operation!, keys: keys.length > 1 ? [...new Set(keys)] : keys }
  }

  /** A store type that trips over a stranger's operation must not stall the log: it has not understood it. */
  effect(operation: Operation): Effect | undefined {
    try {
      const effect = this.type.effect(operation)
      if (effect?.keys) for (const key of effect.keys) checkKey(key)
      return effect
    } catch {
      return undefined
    }
  }

  allows(view: LogView, { entry, keys }: Reading, within?: Ancestry): boolean | Promise<boolean> {
    return this.guard.controller.counts?.(entry, keys, this.guard.state(view), within) ?? true
  }

  /** The hashes of all entries with the same signed bytes, least first, or none if there is no other. */
  async twins({ rows }: LogView, entry: LogEntry): Promise<string[]> {
    const hashes = await keysOf(rows.scan(ROW.twin + entry.digest))
    return hashes.length > 1 ? hashes : []
  }

  /** Whether an entry counts now, or as of earlier heads. Of twins, the least hash that is allowed does. */
  async countsWithin(view: LogView, reading: Reading, within: Ancestry | undefined, ties: boolean): Promise<boolean> {
    if (!(await this.allows(view, reading, within))) return false
    for (const hash of ties ? await this.twins(view, reading.entry) : []) {
      if (hash === reading.entry.hash) break
      if (within && !(await within.has(hash))) continue
      if (await this.allows(view, { ...reading, entry: await view.graph.load(hash) }, within)) return false
    }
    return true
  }
}

export async function decryptOperation(entry: LogEntry, cipher: Cipher): Promise<Operation | undefined> {
  try {
    const payload = await decryptPayload(entry.source.payload, cipher)
    return isOperation(payload) ? payload : undefined
  } catch {
    return undefined
  }
}
