// A replica that has the history checks a seal against it before it drops anything.
import { type AbortOptions, type Ancestry, type Cut, hasCode, type Stamped } from '@hashloom/interface'
import type { StoredEntry } from '@hashloom/log/stored'
import { type Claim, editOf, Pending, reduceRow } from '@hashloom/snapshot/sealing'
import { type Item, openTree } from '@hashloom/tree'
import { equals } from 'multiformats/bytes'
import { headerOf } from '../keys/epoch.ts'
import { type JoinedRow, readingCipher } from './base.ts'
import type { Context } from './context.ts'
import { Rows } from './rows.ts'
import type { Seal } from './seal.ts'
import { zip } from './zip.ts'

interface Checking extends AbortOptions {
  readonly context: Context
  readonly seal: Seal
  readonly claim: Claim
  readonly cut: Cut | undefined
  readonly rows: Rows
  /** The seal and its ancestors. */
  readonly within: Ancestry
}

/** Whether this device lacks the key of an entry. One that fails under its key counts for nobody. */
export async function lacksKey({ core }: Context, { ciphertext }: StoredEntry): Promise<boolean> {
  const header = ciphertext && headerOf(ciphertext)
  return header !== undefined && (await core.keys.epoch(header.epoch)) === undefined
}

/** What is wrong with a seal in the log, or '' if nothing is that this replica can see. Its blocks must be here. */
export async function faultOf(context: Context, seal: Seal, claim: Claim, { signal }: AbortOptions): Promise<string> {
  const { view, register, log, history } = context
  const cut = await log.current()
  const lineage = await register.lineage(view, [seal.hash])
  // Part of its history has gone with a seal that was made beside it.
  if (cut?.seals.some((hash) => !lineage.has(hash))) return ''
  const within = await view.log.ancestry([seal.hash])
  for (const head of seal.heads) {
    if (!(await within.has(head)) && !(await view.log.dropped?.(head))) return `it did not see ${head}, which it covers`
  }
  try {
    const rows = await Rows.open(history.repository.blocks, seal.rows)
    const checking = { context, seal, claim, cut, rows, within, signal }
    const fault = await faultInRows(checking)
    if (fault !== '' || !(await canRead(context))) return fault
    // Joining seals can leave a version that one of them had seen replaced while it was void. The entries cannot tell.
    const before = await register.lineage(view, cut?.seals ?? [])
    const joins = [...lineage.values()].filter(({ hash, replaces }) => !before.has(hash) && replaces.length > 1)
    if (history.type.compaction?.split && joins.some(({ replaces }) => replaces.join() !== cut?.seals.join())) return ''
    for (let shares = 1; ; shares *= 2) {
      const found = await faultInState(checking, shares)
      if (found !== undefined) return found
    }
  } catch (error) {
    if (hasCode(error, 'ERR_DECRYPT')) return ''
    throw error
  }
}

async function canRead({ history }: Context): Promise<boolean> {
  try {
    await history.position()
    return history.isTyped
  } catch (error) {
    if (hasCode(error, 'ERR_DECRYPT')) return false
    throw error
  }
}

/** It needs no key, so a keeper checks this much. */
async function faultInRows({ context, seal, cut, rows, signal }: Checking): Promise<string> {
  let [count, time] = [cut?.count ?? 0, cut?.time ?? 0]
  for await (const entry of context.log.droppable(seal.heads, { signal })) {
    const row = await rows.row(entry.hash)
    if (row?.time !== entry.time || row.seen.join() !== entry.seen.join()) return `its row for ${entry.hash} is wrong`
    count++
    time = Math.max(time, entry.time)
  }
  let listed = 0
  for (const run of rows.runs) listed += await run.count()
  if (seal.count !== count || listed !== count || seal.time !== time)
    return `it lists ${listed} entries, and covers ${count}`
  return (await rows.includes(await (await context.baseOf(cut)).rows())) ? '' : 'it forgets entries that were dropped'
}

/** Takes the rows in so many shares, to bound its memory. Undefined if a share is too large. */
async function faultInState(checking: Checking, shares: number): Promise<string | undefined> {
  const { context, seal, claim, cut, rows, within, signal } = checking
  const { history, view, erasures, core } = context
  const { type } = history
  const covered = await view.log.ancestry(seal.heads)
  const tree = await openTree(history.repository.blocks, claim.tree, { cipher: readingCipher(core), signal })
  const base = await context.baseOf(cut, within)
  const erasesNow = await erasures.test(seal.erases ? [seal.erases] : [])

  for (let share = 0; share < shares; share++) {
    const wanted = (row: Uint8Array): boolean =>
      shares === 1 || row.reduce((sum, byte) => (Math.imul(sum, 31) + byte) >>> 0, 0) % shares === share
    const pending = new Pending()
    for await (const dropped of context.log.droppable(seal.heads, { signal })) {
      const entry = dropped.entry as StoredEntry
      const reading = await history.read(entry)
      if (reading === undefined && (await lacksKey(context, entry))) {
        if (await history.controller.counts!(entry, [], view, within)) return ''
      }
      const counts = reading !== undefined && (await context.counts(entry, reading.keys, covered, within))
      if (counts !== (await rows.row(entry.hash))!.counted) {
        return `it says that ${entry.hash} ${counts ? 'does not count' : 'counts'}`
      }
      if (!counts) continue
      pending.add(type, { entry, ...reading, erased: await erasures.among(entry, reading.keys, view, within) }, wanted)
      if (pending.isFull && shares < 1024) return undefined
    }

    type Added = { key: Uint8Array; add(held: Stamped[]): readonly Stamped[] }
    const added = Array.from(pending.take(), ([key, add]): Added => ({ key, add }))
    const sides = zip<[JoinedRow, Added, Item]>([await base.joined(type), added, tree.range({ signal })])
    for await (const [key, [old, more, claimed]] of sides) {
      if (!wanted(key)) continue
      let expected: { readonly value?: Uint8Array | undefined; readonly links?: readonly unknown[] | undefined } = {}
      if (!erasesNow?.(key)) {
        const all = async (): Promise<readonly Stamped[]> => {
          const held = [...((await old?.operations()) ?? [])]
          return more ? reduceRow(type, key, more.add(held)) : held
        }
        expected = old?.item && !more ? old.item : editOf(key, await all(), true)
      }
      const { value, links = [] } = expected
      const same =
        value && claimed ? equals(value, claimed.value) && links.join() === claimed.links.join() : !value && !claimed
      if (!same) return 'its snapshot is not the state that its entries give'
    }
  }
  return ''
}
