import { sha256 } from '@hashloom/hashes'
import type { AbortOptions, Change, DatastoreReader, Pair } from '@hashloom/interface'
import { compareKeys, UNFINISHED } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import { equals, toHex } from 'multiformats/bytes'
import { STATE } from './state.ts'

/** A sum over rows that does not depend on their order. */
export class RowSum {
  #sum = 0n

  async add({ key, value }: Pair): Promise<void> {
    const { digest } = await sha256.digest(value)
    const row = (await sha256.digest(new TextEncoder().encode(toHex(digest) + key))).digest
    this.#sum = BigInt.asUintN(64, this.#sum + new DataView(row.buffer, row.byteOffset).getBigUint64(0))
  }

  toString(): string {
    return this.#sum.toString(16)
  }
}

async function* summed(
  datastore: DatastoreReader,
  sum: RowSum,
  options: AbortOptions,
): AsyncGenerator<Pair, undefined> {
  const pace = createPacer()
  for await (const pair of datastore.range({}, options)) {
    await pace()
    if (pair.key === STATE || pair.key === UNFINISHED) continue
    await sum.add(pair)
    yield pair
  }
}

/** The changes that give `target` the rows of `source`. Afterwards `sums` has those of both, as they were read. */
export async function* differences(
  source: DatastoreReader,
  target: DatastoreReader,
  sums: { readonly source: RowSum; readonly target: RowSum },
  options: AbortOptions,
): AsyncGenerator<Change> {
  const present = summed(target, sums.target, options)
  try {
    let old = (await present.next()).value
    for await (const pair of summed(source, sums.source, options)) {
      for (; old !== undefined && compareKeys(old.key, pair.key) < 0; old = (await present.next()).value) {
        yield { key: old.key, value: undefined }
      }
      if (old?.key !== pair.key || !equals(old.value, pair.value)) yield pair
      if (old?.key === pair.key) old = (await present.next()).value
    }
    for (; old !== undefined; old = (await present.next()).value) yield { key: old.key, value: undefined }
  } finally {
    await present.return(undefined)
  }
}
