import type { Table } from '@hashloom/interface'
import { IndexRows } from '../storage/index-storage.ts'
import { ROW } from '../storage/layout.ts'
import type { Rows } from '../storage/rows.ts'
import { tableOf } from '../storage/tables.ts'
import type { IndexStorage, LogView } from '../views.ts'
import { Graph } from './graph.ts'
import type { Source } from './source.ts'

/** A log as some rows have it: those that are committed, those of a snapshot, or those inside a commit. */
export class View<Held extends Rows = Rows> implements LogView {
  readonly id: string
  readonly source: Source
  readonly rows: Held
  readonly log: Graph
  readonly index: IndexStorage

  constructor(source: Source, rows: Held) {
    this.id = source.id
    this.source = source
    this.rows = rows
    this.log = new Graph(rows, source)
    this.index = new IndexRows(rows)
  }

  // Not a method, since a hook may take it out of the view.
  readonly table = <Value>(name: string): Table<Value> => tableOf(this.rows, this.source.tableKey, ROW.table, name)
}
