import { valueLinks } from '@hashloom/entry/internal'
import type { Identity, Operation } from '@hashloom/interface'
import { hashOfOrder, KEPT, NOTHING, orderOf, ROW, sortable } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import { keysOf } from '../storage/rows.ts'
import type { Transaction } from '../transaction.ts'
import type { LogEntry } from './entries.ts'
import type { Frontier } from './frontier.ts'
import type { JournalRecord, NodeRecord } from './graph.ts'
import type { Node, Reach } from './reach.ts'

/** Bounds on what one entry can cost, whatever shape a writer gives the log. */
const MAX_CHAINS = 256
const MAX_FLOOR_STEPS = 64

/** Adds an admitted entry to the log. */
export async function extendLog(
  tx: Transaction,
  entry: LogEntry,
  identity: Identity,
  parents: readonly Node[],
): Promise<Node> {
  const { rows, state } = tx
  const frontier = await tx.frontier()
  const seq = state.length + 1
  const { hash } = entry
  const { time } = entry.clock
  const heads = parents.filter((parent) => frontier.heads.has(parent.hash))
  const node = { hash, seq, time, ...(await place(tx, seq, parents, heads, frontier)) }
  if (time <= state.time) await noteTies(tx, entry)

  for (const head of heads) if (head.chain !== node.chain) rows.set(ROW.chainEnd + sortable(head.chain), pack(head.seq))
  const order = orderOf(entry)
  frontier.add(rows, hash, order, heads)
  rows.set(ROW.order + order, NOTHING)
  rows.set(ROW.node + hash, pack([seq, node.chain, time, node.floor, node.above] satisfies NodeRecord))
  rows.set(ROW.journal + sortable(seq), pack([hash, node.chain, identity.hash] satisfies JournalRecord))
  tx.graph.added.set(hash, { node, entry })
  state.length = seq
  state.time = Math.max(state.time, time)
  if (entry.operation === undefined) state.sample = hash
  else keepLinks(tx, seq, entry.operation)

  if (!tx.knowsWriter(identity.hash) && (await tx.graph.author(identity.hash)) === undefined) {
    rows.set(ROW.writer + identity.hash, pack(identity.id))
    tx.store(identity)
    tx.keep(KEPT.identity + identity.hash, { direct: [identity.cid] })
  }
  tx.noteWriter(identity)
  return node
}

/** Also for an entry that does not count: that can change, and earlier heads can be read. */
export function keepLinks(tx: Pick<Transaction, 'keep'>, seq: number, operation: Operation): void {
  const recursive = valueLinks(operation)
  if (recursive.length > 0) tx.keep(KEPT.links + sortable(seq), { recursive })
}

async function place(
  tx: Transaction,
  seq: number,
  parents: readonly Node[],
  heads: readonly Node[],
  frontier: Frontier,
): Promise<Pick<Node, 'chain' | 'floor' | 'above'>> {
  // Counting distinct ones, since `next` may repeat a parent.
  if ((heads.length < 2 ? heads.length : new Set(heads.map((head) => head.seq)).size) === frontier.heads.size) {
    return { chain: heads[0]?.chain ?? seq, floor: seq, above: [] }
  }
  const reach = tx.graph.reach(parents)
  const chain = heads[0]?.chain ?? (await takeChain(tx, reach)) ?? seq
  for (let step = 0; step < MAX_FLOOR_STEPS && reach.shows(await tx.graph.row(reach.floor + 1)); step++) reach.floor++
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
  const tied = others.length === 1 ? [entry, await tx.graph.load(hashOfOrder(others[0]!))] : [entry]
  for (const { digest, hash } of tied) tx.rows.set(ROW.twin + digest + hash, NOTHING)
  tx.state.ties = true
}
