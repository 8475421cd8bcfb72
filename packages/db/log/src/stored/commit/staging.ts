// Staging: received entries that wait on disk for an ancestor, an identity or a permission.
import { NOTHING, ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import { keysOf, type Rows } from '../storage/rows.ts'
import type { Transaction } from './transaction.ts'

/** An entry that waits. Its block lives in this row, so it needs no protection from collection, and is never served. */
export interface Staged {
  readonly bytes: Uint8Array
  /** The writer's identity block, once the signature has been checked. */
  readonly identity: Uint8Array | null
  readonly from: string
  /** The blocks that it waits for. With none, it waits for a permission. */
  readonly needs: readonly string[]
}

const ROW_OVERHEAD = 256
const EVICTIONS_PER_COMMIT = 1000

export async function readStaged(rows: Rows, hash: string): Promise<Staged | undefined> {
  const bytes = await rows.get(ROW.staged + hash)
  return bytes && unpack<Staged>(bytes)
}

export async function isStaged(rows: Rows, hash: string): Promise<boolean> {
  return (await rows.get(ROW.staged + hash)) !== undefined
}

function sizeOf({ bytes, identity, needs }: Staged): number {
  return bytes.length + (identity?.length ?? 0) + ROW_OVERHEAD * (1 + needs.length)
}

export async function stage(tx: Transaction, hash: string, staged: Staged): Promise<void> {
  const { rows } = tx
  rows.set(ROW.staged + hash, pack(staged))
  rows.set(ROW.missing + hash, undefined)
  if (staged.needs.length === 0) rows.set(ROW.denied + hash, NOTHING)
  for (const needed of staged.needs) {
    rows.set(ROW.waiting + needed + hash, NOTHING)
    if (!(await isStaged(rows, needed))) rows.set(ROW.missing + needed, NOTHING)
  }
  await account(tx, staged, 1)
}

export async function unstage(tx: Transaction, hash: string, staged: Staged): Promise<void> {
  const { rows } = tx
  rows.set(ROW.staged + hash, undefined)
  rows.set(ROW.ready + hash, undefined)
  if (staged.needs.length === 0) rows.set(ROW.denied + hash, undefined)
  for (const needed of staged.needs) {
    rows.set(ROW.waiting + needed + hash, undefined)
    if ((await rows.get(ROW.missing + needed)) && !(await isAwaited(rows, needed))) {
      rows.set(ROW.missing + needed, undefined)
    }
  }
  await account(tx, staged, -1)
}

/** A block has come, or been refused: whatever waits for it is to be tried again. */
export async function release(tx: Transaction, hash: string): Promise<void> {
  const waiters = await keysOf(tx.rows.scan(ROW.waiting + hash))
  if (waiters.length > 0) tx.rows.set(ROW.missing + hash, undefined)
  for (const waiter of waiters) {
    tx.rows.set(ROW.waiting + hash + waiter, undefined)
    tx.rows.set(ROW.ready + waiter, NOTHING)
    tx.ready.push(waiter)
  }
}

/** An entry is not taken after all, but may be later: whatever waits for it lacks it again. */
export async function abandon(tx: Transaction, hash: string): Promise<void> {
  if (await isAwaited(tx.rows, hash)) tx.rows.set(ROW.missing + hash, NOTHING)
}

/** Frees room for `staged` at the cost of the sender who has the most. False if that is its own sender. */
export async function makeRoom(tx: Transaction, staged: Staged, quota: number): Promise<boolean> {
  const size = sizeOf(staged)
  while (tx.state.stagedBytes + size > quota) {
    let [greediest, most] = [staged.from, (await usage(tx.rows, staged.from)) + size]
    for await (const { key, value } of tx.rows.scan(ROW.usage)) {
      if (unpack<number>(value) > most) [greediest, most] = [key, unpack<number>(value)]
    }
    if (greediest === staged.from || !(await evict(tx, greediest, Math.max(size, quota / 16)))) return false
  }
  return true
}

async function evict(tx: Transaction, sender: string, bytes: number): Promise<boolean> {
  const goal = tx.state.stagedBytes - bytes
  let evicted = 0
  for await (const { key, value } of tx.rows.scan(ROW.staged)) {
    const staged = unpack<Staged>(value)
    if (staged.from !== sender) continue
    await unstage(tx, key, staged)
    await abandon(tx, key)
    if (++evicted >= EVICTIONS_PER_COMMIT || tx.state.stagedBytes <= goal) break
  }
  return evicted > 0
}

async function isAwaited(rows: Rows, hash: string): Promise<boolean> {
  return (await keysOf(rows.scan(ROW.waiting + hash, { limit: 1 }))).length > 0
}

async function usage(rows: Rows, sender: string): Promise<number> {
  const bytes = await rows.get(ROW.usage + sender)
  return bytes ? unpack<number>(bytes) : 0
}

async function account(tx: Transaction, staged: Staged, sign: 1 | -1): Promise<void> {
  const size = sign * sizeOf(staged)
  const used = (await usage(tx.rows, staged.from)) + size
  tx.rows.set(ROW.usage + staged.from, used > 0 ? pack(used) : undefined)
  tx.state.staged += sign
  tx.state.stagedBytes += size
}
