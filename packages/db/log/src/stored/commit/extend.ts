import type { Identity } from '@hashloom/interface'
import { hashOfOrder } from '../../rules.ts'
import { sortable } from '../../sortable.ts'
import type { LogEntry } from '../history/entries.ts'
import type { NodeRecord, SequenceRecord } from '../history/graph.ts'
import type { Node, Reach } from '../history/reach.ts'
import { KEPT, NOTHING, ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import { keysOf } from '../storage/rows.ts'
import type { Transaction } from './transaction.ts'

/** Bounds on what one entry can cost, whatever shape a writer gives the log. */
const MAX_CHAINS = 256
const MAX_FLOOR_STEPS = 64

/** Writes the rows of an admitted entry: its ancestry, its order and sequence number, and the heads. */
export async function extendLog(
  tx: Transaction,
  entry: LogEntry,
  identity: Identity,
  parents: readonly Node[],
): Promise<void> {
  const { rows, state } = tx
  const frontier = tx.loaded ?? (await tx.frontier())
  const seq = state.length + 1
  const { hash } = entry
  const { time } = entry.clock
  const heads = parents.filter((parent) => frontier.heads.has(parent.hash))
  // Counting distinct ones, since `next` may repeat a parent.
  const followsAll =
    (heads.length < 2 ? heads.length : new Set(heads.map((head) => head.seq)).size) === frontier.heads.size
  const node: Node = followsAll
    ? { hash, seq, time, chain: heads[0]?.chain ?? seq, floor: seq, above: [] }
    : { hash, seq, time, ...(await locateAncestors(tx, seq, parents, heads)) }
  if (time <= state.time) await noteTies(tx, entry)

  for (const head of heads) if (head.chain !== node.chain) rows.set(ROW.chainEnd + sortable(head.chain), pack(head.seq))
  const { order } = entry
  frontier.add(rows, entry, order, heads)
  rows.set(ROW.order + order, NOTHING)
  rows.set(ROW.node + hash, pack([seq, node.chain, time, node.floor, node.above] satisfies NodeRecord))
  rows.set(ROW.sequence + sortable(seq), pack([hash, node.chain, identity.hash] satisfies SequenceRecord))
  tx.log.added.set(hash, { node, entry })
  state.length = seq
  state.time = Math.max(state.time, time)
  if (entry.operation === undefined) state.sample = hash

  if (!tx.knowsWriter(identity.hash) && (await tx.log.author(identity.hash)) === undefined) {
    rows.set(ROW.writer + identity.hash, pack(identity.id))
    tx.store(KEPT.identity + identity.hash, [identity])
  }
  tx.noteWriter(identity)
}

/** For an entry that leaves some head out: the chain that it extends, and the summary of its ancestors that `Reach` reads. */
async function locateAncestors(
  tx: Transaction,
  seq: number,
  parents: readonly Node[],
  heads: readonly Node[],
): Promise<Pick<Node, 'chain' | 'floor' | 'above'>> {
  const reach = tx.log.reach(parents)
  const chain = heads[0]?.chain ?? (await takeChain(tx, reach)) ?? seq
  for (let step = 0; step < MAX_FLOOR_STEPS; step++) {
    const next = await tx.log.rowAfter(reach.floor)
    if (!reach.shows(next)) break
    reach.floor = next.seq
  }
  const above = [...reach.chains].filter(([other, last]) => other !== chain && last > reach.floor)
  return { chain, floor: reach.floor, above: reach.exact && above.length <= MAX_CHAINS ? above.flat() : null }
}

/** A chain that ends in an ancestor. Taking one up keeps the chains about as many as the concurrent writers. */
async function takeChain(tx: Transaction, reach: Reach): Promise<number | undefined> {
  for (const [chain, seq] of [...reach.chains].slice(0, MAX_CHAINS)) {
    const key = ROW.chainEnd + sortable(chain)
    const end = await tx.rows.get(key)
    if (end === undefined || unpack(end) !== seq) continue
    tx.rows.set(key, undefined)
    return chain
  }
  return undefined
}

/** Entries with the same signed bytes have the same clock, so only those that share one are listed by digest. */
async function noteTies(tx: Transaction, entry: LogEntry): Promise<void> {
  const clock = ROW.order + sortable(entry.clock.time) + entry.clock.id
  const others = await keysOf(tx.rows.scan(clock, { limit: 2 }))
  if (others.length === 0) return
  const tied = others.length === 1 ? [entry, await tx.log.load(hashOfOrder(others[0]!))] : [entry]
  for (const { digest, hash } of tied) tx.rows.set(ROW.twin + digest + hash, NOTHING)
  tx.state.ties = true
}
