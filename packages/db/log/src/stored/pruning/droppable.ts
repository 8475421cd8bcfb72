import type { AbortOptions, DroppedEntry } from '@hashloom/interface'
import type { CommitQueue } from '../commit/queue.ts'
import { BATCH } from '../commit/transaction.ts'
import type { LogEntry } from '../history/entries.ts'
import type { Graph, SequenceRow } from '../history/graph.ts'

/** `heads` and their ancestors, parents first, each with the newest of the entries that stay among its ancestors. */
export async function* droppable(
  queue: CommitQueue,
  heads: readonly string[],
  stays: (entry: LogEntry) => boolean,
  options?: AbortOptions,
): AsyncGenerator<DroppedEntry & { readonly entry: LogEntry }> {
  const { log } = queue.view
  const { length } = await queue.settled()
  const covered = log.reach(await log.nodes(heads))
  const newest = new Newest(log)
  for (let after = 0; after < length; after += BATCH.entries) {
    // Collected first, so that no read of the store stays open while the consumer takes its time.
    const rows: SequenceRow[] = []
    for await (const row of log.inSequence(after, after + BATCH.entries, options)) rows.push(row)
    for (const row of rows) {
      if (!(await covered.includes(row))) continue
      await queue.pace()
      options?.signal?.throwIfAborted()
      const entry = await log.load(row.hash)
      if (stays(entry)) newest.set(row.seq, [entry.hash])
      else {
        const seen = await newest.among(entry.next)
        newest.set(row.seq, seen)
        yield { hash: entry.hash, time: entry.clock.time, seen, entry }
      }
    }
  }
}

/** For each entry so far, the newest entries that stay among itself and its ancestors. Equal lists are one object. */
class Newest {
  readonly #log: Graph
  readonly #bySeq: (readonly string[])[] = []
  /** By the hashes that they were chosen from. */
  readonly #chosen = new Map<string, readonly string[]>()

  constructor(log: Graph) {
    this.#log = log
  }

  set(seq: number, hashes: readonly string[]): void {
    this.#bySeq[seq] = hashes
  }

  async among(parents: readonly string[]): Promise<readonly string[]> {
    const lists = new Set((await this.#log.nodes(parents)).map(({ seq }) => this.#bySeq[seq]!))
    if (lists.size === 1) return [...lists][0]!
    const all = [...new Set([...lists].flat())].sort()
    const name = all.join()
    if (!this.#chosen.has(name)) {
      const older = new Set<string>()
      for (const a of all) for (const b of all) if (await this.#log.isAncestor(a, b)) older.add(a)
      this.#chosen.set(
        name,
        all.filter((hash) => !older.has(hash)),
      )
    }
    return this.#chosen.get(name)!
  }
}
