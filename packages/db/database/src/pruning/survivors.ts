import { encodeValue } from '@hashloom/entry'
import {
  type AbortOptions,
  HashloomError,
  type KeyRange,
  LIMITS,
  type LogReader,
  type SealedOperation,
  type Version,
  type WatchedChange,
} from '@hashloom/interface'
import { type LogCommit, type LogView, orderOf } from '@hashloom/log/stored'
import { createPacer } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import { refuseDropped } from '../indexing/gone.ts'
import type { Interpreter, Reading } from '../indexing/interpreter.ts'
import type { Count, Held, Survivors } from '../indexing/pruner.ts'
import { Versions, versionOf } from '../indexing/versions.ts'
import { newsFor } from './missed.ts'
import { type SealedRow, SealedTable } from './sealed-table.ts'

/** How much of the base one commit takes in. An operation's size is not known, so slow ones end a commit too. */
const PER_COMMIT = { operations: 2000, milliseconds: 500 }
const NO_BYTES = new Uint8Array(0)

/** The operations that count without their entries: those of the base, and parts of a late entry with an erased key. */
export class SealedOperations implements Survivors {
  readonly #view: LogView
  readonly #interpreter: Interpreter
  #table: SealedTable | undefined

  constructor(view: LogView, interpreter: Interpreter) {
    this.#view = view
    this.#interpreter = interpreter
  }

  get #sealed(): SealedTable {
    this.#table ??= new SealedTable(this.#view.index, this.#interpreter.key)
    return this.#table
  }

  async find(hash: string, key?: string): Promise<Version | undefined> {
    for await (const row of this.#rowsOf(hash)) {
      const keys = row.key === undefined ? this.#interpreter.keysOf(row.operation!, false) : [row.key]
      if (key === undefined || keys?.includes(key)) return this.#version(row)
    }
    return undefined
  }

  async orderOf(hash: string): Promise<string | undefined> {
    for await (const { order } of this.#rowsOf(hash, 1)) return order
    await refuseDropped(this.#view, hash)
    return undefined
  }

  async *among(held: Held, bounds: KeyRange, options?: AbortOptions): AsyncGenerator<Version> {
    const { log } = this.#view
    /** The order that was given last, and which of its parts. */
    let given: { order: string; parts: Set<number | undefined> } | undefined
    // A cut turns entries into sealed operations, so a read that it overtakes starts again where it had come to.
    for (let cut: string | undefined | null = null; cut !== log.cut?.id; ) {
      cut = log.cut?.id
      const rest = given ? { ...bounds, [bounds.reverse ? 'lte' : 'gte']: given.order } : bounds
      for await (const version of this.#merged(held(rest), rest, options)) {
        if (cut !== log.cut?.id) break
        if (given?.order !== version.order) given = { order: version.order, parts: new Set() }
        else if (given.parts.has(version.part) || given.parts.has(undefined)) continue
        given.parts.add(version.part)
        yield version
      }
    }
  }

  async *#merged(others: AsyncIterable<Version>, bounds: KeyRange, options?: AbortOptions): AsyncGenerator<Version> {
    const held = others[Symbol.asyncIterator]()
    try {
      let next = await held.next()
      for await (const row of this.#sealed.range(bounds, options)) {
        for (; !next.done && next.value.order < row.order !== !!bounds.reverse; next = await held.next())
          yield next.value
        const version = await this.#version(row)
        if (version) yield version
      }
      for (; !next.done; next = await held.next()) yield next.value
    } finally {
      await held.return?.()
    }
  }

  inLog(log: LogReader): LogReader {
    const get: LogReader['get'] = async (hash, options) => {
      const entry = await log.get(hash, options)
      if (entry !== undefined) return entry
      for await (const { digest, author, clock } of this.#rowsOf(hash, 1)) {
        return { hash, digest, author, clock, identity: '', next: [], operation: undefined, bytes: NO_BYTES }
      }
      return undefined
    }
    return new Proxy(log, {
      get(target, name) {
        const member: unknown = name === 'get' ? get : Reflect.get(target, name)
        return typeof member === 'function' ? member.bind(target) : member
      },
    })
  }

  async takeBase(commit: LogCommit, count: Count, begin: () => unknown): Promise<boolean> {
    const { state, log } = commit
    const operations = await log.cut!.base.operations(commit, state.baseCursor!, this.#interpreter.type)
    if (operations === undefined) return false
    const [pace, deadline] = [createPacer(), performance.now() + PER_COMMIT.milliseconds]
    let taken = 0
    await begin()
    for await (const sealed of operations) {
      const keys = this.#interpreter.keysOf(sealed.operation, false)
      if (keys !== undefined) {
        await this.#sealed.set(sealed, keys)
        await count(sealedVersion(sealed), keys, true, true)
        state.readable++
      }
      state.baseCursor = sealed.cursor
      if (++taken >= PER_COMMIT.operations || performance.now() > deadline) return true
      await pace()
    }
    state.baseCursor = null
    return true
  }

  async judgeParts({ entry, operation, keys }: Reading, count: Count): Promise<void> {
    const { controller, type } = this.#interpreter
    const erased = new Set(await controller.erased?.(entry, keys, this.#view))
    if (erased.size === 0 || erased.size === keys.length) return
    const allowed = (await controller.counts?.(entry, keys, this.#view)) ?? true
    const { hash, digest, clock, author } = entry
    for (const [part, each] of type.compaction?.split?.(operation).entries() ?? []) {
      const sealed = { hash, digest, clock, author, part, operation: each }
      const touched = this.#interpreter.keysOf(each, false)
      if (touched === undefined || touched.some((key) => erased.has(key))) continue
      if (allowed === ((await this.#sealed.get(sealed, touched)) !== undefined)) continue
      await (allowed ? this.#sealed.set(sealed, touched) : this.#sealed.delete(sealed, touched))
      await count(sealedVersion(sealed), touched, allowed, false)
    }
  }

  async verify({ signal }: AbortOptions): Promise<boolean> {
    const { index, log } = this.#view
    const versions = new Versions(index, this.#interpreter.key)
    const pace = createPacer()
    for await (const sealed of (await log.cut?.base.operations(this.#view, '', this.#interpreter.type)) ?? []) {
      await pace()
      signal?.throwIfAborted()
      const keys = this.#interpreter.keysOf(sealed.operation, false)
      if (keys === undefined) continue
      const row = await this.#sealed.get(sealed, keys)
      if (row?.order !== orderOf(sealed) || row.digest !== sealed.digest || row.author !== sealed.author) return false
      const version = await this.#version(row)
      if (version === undefined || !equals(bytesOf(version), bytesOf(sealed))) return false
      for (const key of keys) if (((await versions.current(key))?.[0] ?? '') < row.order) return false
    }
    return true
  }

  async checkPast(heads: readonly string[]): Promise<void> {
    const { log, id } = this.#view
    const cut = log.cut?.cut
    if (cut === undefined) return
    for (const hash of heads) if (!(await log.seqOf(hash))) await refuseDropped(this.#view, hash)
    const within = await log.ancestry(heads)
    if (!(await Promise.all(cut.seals.map((seal) => within.has(seal)))).includes(false)) return
    // A seal may leave the newest history alone. A dropped entry is then an ancestor only where one names it as a parent.
    const unmet = new Set(cut.heads)
    const walk = new Set(heads)
    for (const hash of walk) {
      if (unmet.delete(hash) && unmet.size === 0) return
      for (const parent of (await log.get(hash))?.next ?? []) walk.add(parent)
    }
    throw new HashloomError('ERR_COMPACTED', `the state at these heads is gone, since ${id} has been compacted`)
  }

  async *missed(cursor: number, before: string | undefined): AsyncGenerator<WatchedChange> {
    const isNews = newsFor(this.#view, cursor, before)
    if (isNews === undefined) return
    const { validator, key: tableKey } = this.#interpreter
    const versions = new Versions(this.#view.index, tableKey)
    for (let gt: string | undefined, more = true; more; ) {
      // Collected first, so that no read of the store stays open while the watcher takes its time.
      const rows: SealedRow[] = []
      more = false
      for await (const row of this.#sealed.range({ gt })) {
        more = rows.length >= 256 && row.order !== gt
        if (more) break
        gt = row.order
        if (isNews(row.hash, row.clock)) rows.push(row)
      }
      for (const row of rows) {
        const version = await this.#version(row)
        if (version === undefined || (await validator?.(version.operation)) !== undefined) continue
        const keys = this.#interpreter.keysOf(version.operation, false)!
        const changed: string[] = []
        for (const key of keys) if ((await versions.current(key))?.[0] === row.order) changed.push(key)
        yield { ...version, counts: true, keys, changed, author: row.author }
      }
    }
  }

  async *#rowsOf(hash: string, limit?: number): AsyncGenerator<SealedRow> {
    const { log } = this.#view
    const time = (await log.dropped?.(hash))?.time ?? (await log.get(hash))?.clock.time
    if (time !== undefined) yield* this.#sealed.of(hash, time, limit)
  }

  /** Undefined if a later cut has dropped it since the row was read. */
  async #version({ order, key, part, operation }: SealedRow): Promise<Version | undefined> {
    if (operation !== undefined) return versionOf(order, operation, part ?? null)
    const versions = new Versions(this.#view.index, this.#interpreter.key)
    const current = await versions.current(key!)
    const row = current?.[0] === order ? current.slice(1) : await versions.history(key!).get(order)
    return Array.isArray(row) && row.length === 2
      ? versionOf(order, row[0] as Version['operation'], part ?? null)
      : undefined
  }
}

function bytesOf({ operation }: Pick<Version, 'operation'>): Uint8Array {
  return encodeValue(operation, { maxDepth: LIMITS.valueDepth + 1, maxSize: Number.POSITIVE_INFINITY })
}

function sealedVersion({ hash, clock, operation, part }: Omit<SealedOperation, 'cursor'>): Version {
  return versionOf(orderOf({ clock, hash }), operation, part ?? null)
}
