import type { JudgedEntry } from '@hashloom/database/history'
import { type AbortOptions, type BlockWriter, HashloomError, type Stamped, type StoreType } from '@hashloom/interface'
import type { Edit, Tree } from '@hashloom/tree'
import { editOf, keysOf, operationsIn, reduceRow, rowOf } from './rows.ts'

const PENDING_BYTES = 96 * 1024 * 1024

/** A tree of operations, with the bytes of its rows. */
export interface State {
  /** The operations that still matter. */
  readonly tree: Tree
  /** The bytes of its keys and values. */
  readonly size: number
}

/** What decides the rows of a tree, and where they go. */
export interface Folding extends AbortOptions {
  /** The store type of the database. */
  readonly type: StoreType
  /** Takes the new nodes. */
  readonly writer: BlockWriter
  /** Whether the tree links to what the operations link to. */
  readonly links: boolean
}

/** What to make of one row, given the operations that it holds. */
export type RowChange = readonly [row: Uint8Array, change: (held: Stamped[]) => readonly Stamped[]]

/** Changes rows, which come in the order of their keys, and reduces each. */
export async function changeRows(
  { tree, size }: State,
  changes: Iterable<RowChange> | AsyncIterable<RowChange>,
  { type, writer, links, signal }: Folding,
): Promise<State> {
  const empty = size === 0
  async function* edits(): AsyncGenerator<Edit> {
    for await (const [row, change] of changes) {
      const old = empty ? undefined : await tree.get(row, { signal })
      const edit = editOf(row, reduceRow(type, row, change(operationsIn(type, old))), links)
      size += (edit.value ? row.length + edit.value.length : 0) - (old ? row.length + old.value.length : 0)
      yield edit
    }
  }
  const changed = await tree.update(edits(), writer, { signal })
  return { tree: changed, size }
}

/** What an entry gives the state, in parts, each with the row that it belongs in. */
export function partsOf(
  type: StoreType,
  { entry, operation, erased }: Omit<JudgedEntry, 'seq'>,
): [Uint8Array, Stamped][] {
  if (operation === undefined) return []
  const { hash, order, digest, author, clock } = entry
  const whole = { hash, order, operation, digest, author, writer: clock.id, time: clock.time }
  const parts = type.compaction?.split?.(operation).map((each, part) => ({ ...whole, operation: each, part }))
  return (parts ?? [whole]).flatMap((stamped) => {
    const keys = keysOf(type, stamped.operation)
    if (keys === undefined || (parts && keys.length > 1)) {
      throw new HashloomError('ERR_INVALID', `split of the type ${type.type} gave a part that is not one of its own`)
    }
    return keys.some((key) => erased.includes(key)) ? [] : [[rowOf(type, stamped, keys), stamped]]
  })
}

/** Operations that wait to be folded into a tree, so that it is rewritten once for many. */
export class Pending {
  /** By the row's key, one character for each byte, which sorts as the bytes do. */
  readonly #rows = new Map<string, Stamped[]>()
  /** About the memory that they take. */
  #bytes = 0

  /** Whether they take as much memory as they should. */
  get isFull(): boolean {
    return this.#bytes >= PENDING_BYTES
  }

  /** Takes in what an entry gives the state, or with `wanted`, what it gives some rows. */
  add(type: StoreType, judged: Omit<JudgedEntry, 'seq'>, wanted?: (row: Uint8Array) => boolean): void {
    const parts = partsOf(type, judged)
    for (const [row, stamped] of parts) {
      if (wanted?.(row) === false) continue
      const name = String.fromCharCode.apply(null, row as unknown as number[])
      const list = this.#rows.get(name)
      if (list) list.push(stamped)
      else this.#rows.set(name, [stamped])
      this.#bytes += 200 + judged.entry.bytes.length / parts.length
    }
  }

  /** Gives the rows in order, and forgets them. */
  *take(): Generator<RowChange> {
    for (const name of [...this.#rows.keys()].sort()) {
      const added = this.#rows.get(name)!
      this.#rows.delete(name)
      const row = new Uint8Array(name.length)
      for (let index = 0; index < name.length; index++) row[index] = name.charCodeAt(index)
      yield [row, (held) => held.concat(added)]
    }
    this.#bytes = 0
  }
}
