import { historyOf } from '@hashloom/database/history'
import { type AbortOptions, HashloomError, type Operation, type Stamped } from '@hashloom/interface'
import { oldestFirst, operationsIn } from './rows.ts'
import { sourceOf, type ViewCore } from './view.ts'

/** So much goes into one commit. */
const BATCH = { operations: 1000, bytes: 8 * 1024 * 1024 }

/** What `copyState` takes. */
export interface CopyStateOptions extends AbortOptions {
  /** Runs before these operations are written, to bring along what they link to. */
  readonly prepare?: ((operations: readonly Operation[]) => Promise<void>) | undefined
}

interface Step extends Pick<Stamped, 'order' | 'part'> {
  readonly row: Uint8Array
  /** Which of the row's operations. Undefined if the type restates them together. */
  readonly index: number | undefined
}

/** Writes the state of a snapshot into an empty database of the same type, as new entries, oldest first. */
export async function copyState(view: ViewCore, target: object, options: CopyStateOptions = {}): Promise<void> {
  const { signal } = options
  const { tree, type } = sourceOf(view)
  const { store, type: targetType, address } = historyOf(target)
  if (targetType.type !== type.type) {
    throw new HashloomError('ERR_INVALID', `a ${type.type} database cannot be copied into a ${targetType.type} one`)
  }
  for await (const _ of store.entries({ limit: 1 }, { signal })) {
    throw new HashloomError(
      'ERR_EXISTS',
      `${address} has entries already; copy to another name, or if a copy was cut short, drop it first`,
    )
  }
  const restate = type.compaction?.restate?.bind(type.compaction)

  // Only the places are held in memory, and each row is read again when its turn comes.
  const steps: Step[] = []
  for await (const item of tree.range({ signal })) {
    const operations = operationsIn(type, item)
    for (const [index, { order, part }] of operations.entries()) {
      if (restate && index < operations.length - 1) continue
      steps.push({ order, part, row: item.key, index: restate ? undefined : index })
    }
  }
  steps.sort(oldestFirst)

  let batch: Operation[] = []
  let bytes = 0
  async function write(): Promise<void> {
    await options.prepare?.(batch)
    if (batch.length > 0) await store.append(batch, { signal })
    batch = []
    bytes = 0
  }
  let last: { row: Uint8Array; operations: Stamped[]; share: number } | undefined
  for (const { row, index } of steps) {
    if (last?.row !== row) {
      const item = (await tree.get(row, { signal }))!
      const operations = operationsIn(type, item)
      last = { row, operations, share: item.value.length / (restate ? 1 : operations.length) }
    }
    batch = batch.concat(restate ? restate(last.operations) : last.operations[index!]!.operation)
    bytes += last.share
    if (batch.length >= BATCH.operations || bytes >= BATCH.bytes) await write()
  }
  await write()
}
