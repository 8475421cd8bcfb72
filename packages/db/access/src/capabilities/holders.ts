import type { AccessReader, LogReader } from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import { type Capability, isControl } from './control.ts'

/** An entry, and who wrote it. */
export interface Act {
  readonly hash: string
  readonly author: string
}

export interface GrantRecord extends Act {
  /** A revocation cancels all entries with these signed bytes, so a copy under another hash revives nothing. */
  readonly digest: string
  readonly capability: Capability
  readonly prefix: string
}

/** A row of the table `HOLDERS`: all that was ever granted to one id, and revoked, by those entitled to. */
export interface HolderRecord {
  readonly grants: GrantRecord[]
  readonly revocations: (Act & { readonly digests: string[] })[]
}

/** Such a row, arranged for lookups. */
export interface Holder {
  /** Oldest first. */
  readonly grants: readonly GrantRecord[]
  /** The same, newest first: those that no revocation names, and those that one does. */
  readonly unnamed: readonly GrantRecord[]
  readonly named: readonly GrantRecord[]
  /** By the digest of the grant that they name. */
  readonly revocations: ReadonlyMap<string, readonly Act[]>
}

export const HOLDERS = 'holders'

/** A row with fewer grants is quicker to read again than to prove unchanged. */
const MANY_GRANTS = 16
/** Likewise, a row is read again once the log has grown by this many entries. */
const MANY_ENTRIES = 32

export async function holderRecord(state: AccessReader, id: string): Promise<HolderRecord> {
  return (await state.table<HolderRecord>(HOLDERS).get(id)) ?? { grants: [], revocations: [] }
}

export function holderOf({ grants, revocations: records }: HolderRecord): Holder {
  const revocations = new Map<string, Act[]>()
  for (const record of records) {
    for (const digest of record.digests) revocations.set(digest, [...(revocations.get(digest) ?? []), record])
  }
  const newestFirst = grants.toReversed()
  return {
    grants,
    unnamed: newestFirst.filter(({ digest }) => !revocations.has(digest)),
    named: newestFirst.filter(({ digest }) => revocations.has(digest)),
    revocations,
  }
}

/**
 * Reads holders, and remembers those with a long history, so that a write does not pay for it. A row follows from the
 * entries in the log alone. So it is remembered with the heads, which shows when another process has changed it, or
 * when the commit that it was read in has failed.
 */
export class Holders {
  readonly #long = new QuickLRU<string, { readonly holder: Holder; readonly heads: readonly string[] }>({ maxSize: 32 })

  async get(state: AccessReader, id: string): Promise<Holder> {
    const known = this.#long.get(id)
    const heads = known && (await state.log.heads?.())
    if (known && heads && (await isUnchanged(state.log, id, known.heads, heads))) {
      this.#long.set(id, { holder: known.holder, heads })
      return known.holder
    }
    const holder = holderOf(await holderRecord(state, id))
    const after = holder.grants.length >= MANY_GRANTS ? await state.log.heads?.() : undefined
    // Only a row that was read between two equal lists of heads is known to go with them.
    if (after) this.#long.set(id, { holder, heads: heads?.join() === after.join() ? after : [] })
    return holder
  }
}

/** Whether the log has grown from `before` to `heads` by a few entries, none of which grants to `id` or revokes it. */
async function isUnchanged(
  log: LogReader,
  id: string,
  before: readonly string[],
  heads: readonly string[],
): Promise<boolean> {
  if (before.length === 0) return false
  const unmet = new Set(before)
  const walk = new Set(heads)
  for (const hash of walk) {
    if (unmet.delete(hash)) continue
    const entry = walk.size <= before.length + MANY_ENTRIES ? await log.get(hash) : undefined
    if (entry === undefined || (isControl(entry.operation) && entry.operation.key === id)) return false
    for (const parent of entry.next)
      if (before.includes(parent) || !(await isBehind(log, parent, before))) walk.add(parent)
  }
  return unmet.size === 0
}

async function isBehind(log: LogReader, hash: string, heads: readonly string[]): Promise<boolean> {
  for (const head of heads) if (await log.isAncestor(hash, head)) return true
  return false
}
