// All that the log knows about an entry but its key, in runs of consecutive entries. A run's row has the number of its
// last entry. Rows that are added at the end of a range fill only half of each page of LMDB, and one run fills a page.
import { cidToHash, hashToCid } from '@hashloom/entry'
import type { AbortOptions, Change, KeyRange } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import QuickLRU from 'quick-lru'
import { fromSortable, sortable } from '../../sortable.ts'
import { ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import type { Rows } from '../storage/rows.ts'

/** So many hashes fit a page of 4,096 bytes, in a run and in a kept record. */
export const RUN = 108
const DIGEST = 32
/** What every entry's CID starts with. */
const CID_START = [1, 0x71, 0x12, DIGEST]

export interface Facts {
  readonly seq: number
  readonly digest: Uint8Array
  readonly chain: number
  readonly time: number
  readonly floor: number
  readonly above: readonly number[] | null
  /** The code of its writer's identity. */
  readonly identity: string
}

/** The first four are differences: from the entry before, from the same, from the same, and from its own number. */
type Step = [seq: number, chain: number, time: number, floor: number, above: Facts['above'], identity: string]
/** Null is for an entry that simply follows the one before it, as nearly all of one writer's do. */
type RunRecord = [digests: Uint8Array, steps: (Step | null)[]]

const ORIGIN = { seq: 0, chain: 0, time: 0, identity: '' }

export function digestOf(hash: string): Uint8Array {
  return hashToCid(hash).multihash.digest
}

export function hashOf(digest: Uint8Array): string {
  const bytes = new Uint8Array(CID_START.length + DIGEST)
  bytes.set(CID_START)
  bytes.set(digest, CID_START.length)
  return cidToHash({ bytes, code: CID_START[1], multihash: { code: CID_START[2] } } as CID)
}

function packRun(run: readonly Facts[]): Change {
  const digests = new Uint8Array(run.length * DIGEST)
  const steps = run.map(({ seq, digest, chain, time, floor, above, identity }, index): Step | null => {
    const last = run[index - 1] ?? ORIGIN
    digests.set(digest, index * DIGEST)
    const plain = seq === last.seq + 1 && chain === last.chain && time === last.time + 1 && floor === seq
    if (plain && above?.length === 0 && identity === last.identity) return null
    return [seq - last.seq, chain - last.chain, time - last.time, seq - floor, above, identity]
  })
  return { key: ROW.sequence + sortable(run.at(-1)!.seq), value: pack([digests, steps] satisfies RunRecord) }
}

function unpackRun(bytes: Uint8Array): Facts[] {
  const [digests, steps] = unpack<RunRecord>(bytes)
  let last: typeof ORIGIN = ORIGIN
  return steps.map((step, index) => {
    const [seq, chain, time, floor, above, identity] = step ?? [1, 0, 1, 0, [], last.identity]
    const facts = {
      seq: last.seq + seq,
      digest: digests.subarray(index * DIGEST, (index + 1) * DIGEST),
      chain: last.chain + chain,
      time: last.time + time,
      floor: last.seq + seq - floor,
      above,
      identity,
    }
    last = facts
    return facts
  })
}

/** No run reaches over the end of one of these. */
const spanOf = (seq: number): number => Math.floor((seq - 1) / RUN)

/** The runs of one epoch, in which what is known about an entry never changes. */
export class Runs {
  readonly #rows: Rows
  readonly #spans = new QuickLRU<number, Facts[]>({ maxSize: 64 })

  constructor(rows: Rows) {
    this.#rows = rows
  }

  /** Undefined if no entry has this number. */
  async get(seq: number): Promise<Facts | undefined> {
    const span = spanOf(seq)
    const known = this.#spans.get(span) ?? []
    if (known[seq - span * RUN] === undefined) {
      // A run that ends with the entry, or with its span, is found without a scan.
      const bytes =
        (await this.#rows.get(ROW.sequence + sortable((span + 1) * RUN))) ??
        (await this.#rows.get(ROW.sequence + sortable(seq)))
      for (const facts of bytes ? unpackRun(bytes) : []) known[facts.seq - span * RUN] = facts
      if (known[seq - span * RUN] === undefined) {
        for (const facts of (await this.#runsOf(span)).flat()) known[facts.seq - span * RUN] = facts
      }
      this.#spans.set(span, known)
    }
    return known[seq - span * RUN]
  }

  /** In ascending order, within the bounds `gt` and `lte`, which are all that the log gives. */
  async *range({ gt, lte }: KeyRange, options?: AbortOptions): AsyncGenerator<Facts> {
    const [after, last] = [gt ? fromSortable(gt) : 0, lte ? fromSortable(lte) : Number.POSITIVE_INFINITY]
    const end = lte && sortable((spanOf(last) + 1) * RUN)
    for await (const { value } of this.#rows.scan(ROW.sequence, { gt, lte: end }, options)) {
      for (const facts of unpackRun(value)) {
        if (facts.seq > last) return
        if (facts.seq > after) yield facts
      }
    }
  }

  /** The rows for `added`, which follow entry number `before`. The runs of a span become one when it is full. */
  async encode(added: readonly Facts[], before: number): Promise<Change[]> {
    if (added.length === 0) return []
    const closes = before % RUN !== 0 && added.at(-1)!.seq >= (spanOf(before) + 1) * RUN
    const earlier = closes ? await this.#runsOf(spanOf(before)) : []
    const changes: Change[] = earlier.map((run) => ({
      key: ROW.sequence + sortable(run.at(-1)!.seq),
      value: undefined,
    }))
    const run: Facts[] = []
    for (const facts of earlier.flat().concat(added)) {
      if (run.length > 0 && spanOf(facts.seq) !== spanOf(run[0]!.seq)) changes.push(packRun(run.splice(0)))
      run.push(facts)
    }
    return [...changes, packRun(run)]
  }

  async #runsOf(span: number): Promise<Facts[][]> {
    const runs: Facts[][] = []
    const range = { gt: sortable(span * RUN), lte: sortable((span + 1) * RUN) }
    for await (const { value } of this.#rows.scan(ROW.sequence, range)) runs.push(unpackRun(value))
    return runs
  }
}
