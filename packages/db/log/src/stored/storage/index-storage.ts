import type { AbortOptions, Cipher, Table } from '@hashloom/interface'
import { fromSortable, sortable } from '../../sortable.ts'
import type { IndexStorage, TableKey } from '../views.ts'
import { NOTHING, ROW } from './layout.ts'
import { pack, unpack } from './records.ts'
import { NO_ROWS, Overlay, type Rows, writable } from './rows.ts'
import { createTableKey, openTableKey, tableOf } from './tables.ts'

/** The rows that belong to a log's index. */
export class IndexRows implements IndexStorage {
  readonly #rows: Rows

  constructor(rows: Rows) {
    this.#rows = rows
  }

  table<Value>(key: TableKey, name: string): Table<Value> {
    return tableOf(this.#rows, key, ROW.index, name)
  }

  settings(key: TableKey): Table {
    return tableOf(this.#rows, key, ROW.settings, 's')
  }

  async isLeftOut(seq: number): Promise<boolean> {
    return (await this.#rows.get(ROW.leftOut + sortable(seq))) !== undefined
  }

  async *leftOut(after: number, options?: AbortOptions): AsyncGenerator<number> {
    for await (const { key } of this.#rows.scan(ROW.leftOut, { gt: sortable(after) }, options)) yield fromSortable(key)
  }

  setLeftOut(seq: number, leftOut: boolean): void {
    writable(this.#rows).set(ROW.leftOut + sortable(seq), leftOut ? NOTHING : undefined)
  }

  async note<Value>(seq: number): Promise<Value | undefined> {
    const bytes = await this.#rows.get(ROW.note + sortable(seq))
    return bytes && unpack<Value>(bytes)
  }

  setNote(seq: number, value: unknown): void {
    writable(this.#rows).set(ROW.note + sortable(seq), pack(value))
  }

  createKey(cipher: Cipher): Promise<TableKey> {
    return createTableKey(this.#rows, cipher)
  }

  openKey(id: string, cipher: Cipher | undefined): Promise<TableKey | undefined> {
    return openTableKey(this.#rows, id, cipher)
  }

  blank(): IndexStorage {
    const rowsFor = (key: string): Rows => (key.startsWith(ROW.index) ? NO_ROWS : this.#rows)
    const withoutTables: Rows = {
      get: (key) => rowsFor(key).get(key),
      scan: (prefix, range, options) => rowsFor(prefix).scan(prefix, range, options),
    }
    return new IndexRows(new Overlay(withoutTables))
  }
}
