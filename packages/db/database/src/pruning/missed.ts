// A cut can bring operations that a replica never had as entries, and drop entries that a slow watcher has not come to.
// Watchers are given those operations. To tell them from the rest, the replica notes what it had when it made the cut.
import type { Cut } from '@hashloom/interface'
import { type LogCommit, type LogView, parseOrder } from '@hashloom/log/stored'

/** A watcher that is further behind than this many entries is given every operation again. */
const RECENT = 4096
const TAIL = 8

interface CutNote {
  /** The cut before, or ''. */
  readonly before: string
  /** The last sequence number before the cut. */
  readonly length: number
  /** The ends of the hashes of the entries up to that one. */
  readonly recent: string
  /** The greatest time of each key's entries, if the seals cover any that were not here. */
  readonly times: [key: string, time: number][] | null
}

/** `sealed` are the orders of the operations that the last cut left. */
export async function noteCut(
  { log, state }: LogCommit,
  { seals }: Cut,
  sealed: AsyncIterable<string> | Iterable<string>,
): Promise<CutNote> {
  const first = Math.max(0, state.length - RECENT)
  const recent = Array<string>(state.length - first).fill('-'.repeat(TAIL))
  for await (const { seq, hash } of log.inSequence(first)) recent[seq - first - 1] = hash.slice(-TAIL)
  const note = { before: state.cut ?? '', length: state.length, recent: recent.join('') }
  const seqs = await Promise.all(seals.map((seal) => log.seqOf(seal)))
  if (!seqs.includes(undefined)) return { ...note, times: null }
  const times = new Map<string, number>()
  function take(order: string): void {
    const { id, time } = parseOrder(order).clock
    times.set(id, Math.max(time, times.get(id) ?? 0))
  }
  for await (const order of sealed) take(order)
  for await (const { key } of log.inOrder()) take(key)
  return { ...note, times: [...times] }
}

/** Whether an operation of the base is news to a watcher that had come to entry `cursor` under the cut `before`. */
export type IsNews = (hash: string, clock: { readonly id: string; readonly time: number }) => boolean

/** Undefined if none is. */
export function newsFor({ log }: LogView, cursor: number, before: string | undefined): IsNews | undefined {
  const note = log.cut!.note as CutNote
  const unheard = Math.max(0, note.length - cursor) * TAIL
  if (note.before !== before || unheard > note.recent.length) return () => true
  const tails = new Set(unheard > 0 ? note.recent.slice(-unheard).match(new RegExp(`.{${TAIL}}`, 'g')) : [])
  const times = note.times && new Map(note.times)
  if (tails.size === 0 && times === null) return undefined
  // Each of a device's entries descends from its last, so those that were here are the ones up to some time.
  return (hash, { id, time }) => tails.has(hash.slice(-TAIL)) || (times !== null && time > (times.get(id) ?? 0))
}
