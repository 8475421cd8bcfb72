import type { Compaction, Stamped } from '@hashloom/interface'

/** Eight bytes of the increment's digest, and its step. */
const RECORD = 16

/** The increments that an operation stands for. Only a sum has a `part`, since nobody can write one. */
function* increments({ digest, operation, part }: Stamped): Generator<[id: bigint, step: number]> {
  if (part === undefined) return yield [BigInt(`0x${digest.slice(0, 16)}`), operation.value as number]
  const list = operation.key as Uint8Array
  const view = new DataView(list.buffer, list.byteOffset, list.length)
  for (let at = 0; at < list.length; at += RECORD) yield [view.getBigUint64(at), view.getFloat64(at + 8)]
}

/**
 * Each writer's increments become one sum. It lists what it has taken in, so that the sums of two seals that were made
 * side by side can be joined without counting anything twice.
 */
export const sums: Compaction = {
  merges: true,
  keyOf: ({ writer }) => writer,
  reduce(operations) {
    const steps = new Map<bigint, number>()
    for (const operation of operations) for (const [id, step] of increments(operation)) steps.set(id, step)
    const list = new Uint8Array(steps.size * RECORD)
    const view = new DataView(list.buffer)
    const parts: Stamped[] = []
    let [start, at, value] = [0, 0, 0]
    function end(): void {
      const operation = { op: 'INC', key: list.subarray(start, at), value }
      parts.push({ ...operations.at(-1)!, operation, part: parts.length })
      ;[start, value] = [at, 0]
    }
    for (const id of BigUint64Array.from(steps.keys()).sort()) {
      const step = steps.get(id)!
      // A step has to be a safe integer, though the whole sum need not.
      if (!Number.isSafeInteger(value + step)) end()
      view.setBigUint64(at, id)
      view.setFloat64(at + 8, step)
      at += RECORD
      value += step
    }
    end()
    return parts
  },
  restate: (operations) => operations.map(({ operation }) => ({ ...operation, key: null })),
}
