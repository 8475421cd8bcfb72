import {
  type AccessReader,
  type AccessWriter,
  type Ancestry,
  type DatabaseEntry,
  HashloomError,
} from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import { Latest } from '../latest.ts'
import { type Control, isControl } from './controls.ts'
import type { Act, ActEntry, ActRow, Ledger } from './ledger.ts'
import { Roster } from './roster.ts'
import type { Standing } from './standing.ts'

/** Hash → `ActRow`. */
const ACTS = 'acts'
/** Has one row: the hashes of the newest of those. */
const HEADS = 'heads'

/** Finds the roster that goes with a state or an entry. One read of a table tells whether anything has changed. */
export class Rosters {
  readonly ledger: Ledger
  readonly #heads = new Latest<readonly string[]>(HEADS)
  readonly #byHeads = new QuickLRU<string, Roster>({ maxSize: 8 })
  /** By the hash of an entry that is no act. Most entries have one parent, and share its roster. */
  readonly #byEntry = new QuickLRU<string, Roster>({ maxSize: 64 })
  readonly #byAncestry = new WeakMap<Ancestry, Roster>()

  constructor(ledger: Ledger) {
    this.ledger = ledger
  }

  /** As of the whole log, or of a part of it. */
  async of(state: AccessReader, within?: Ancestry): Promise<Roster> {
    if (within === undefined) return this.#current(state)
    const roster = this.#byAncestry.get(within) ?? (await this.#within(state, within))
    this.#byAncestry.set(within, roster)
    return roster
  }

  /** As the author of an entry knew it. The entry need not be in the log, but its parents must. */
  async before({ hash, next, operation }: DatabaseEntry, state: AccessReader): Promise<Roster> {
    let roster = (next.length === 1 ? this.#byEntry.get(next[0]!) : undefined) ?? this.#byEntry.get(hash)
    if (roster === undefined) {
      roster = await this.#within(state, await state.log.ancestry(next))
      // Only a commit can tell that all it has read was of one state, and a wrong answer here would last.
      if (state.isStale === undefined) return roster
      if (await state.isStale())
        throw new HashloomError('ERR_CONFLICT', 'another process has changed the log meanwhile')
    }
    if (!isControl(operation)) this.#byEntry.set(hash, roster)
    return roster
  }

  /** How the author of an entry in the log stands for that entry, by all that `roster` holds. */
  async standing(entry: DatabaseEntry, state: AccessReader, roster: Roster): Promise<Standing | undefined> {
    const before = await this.before(entry, state)
    const { author, clock, hash } = entry
    if (before === roster) return roster.seat(author, clock.id)
    const later = new Set<Act>()
    for (const act of this.ledger.changes.get(author) ?? []) {
      if (before.has(act) || !roster.has(act)) continue
      for (const copy of act.hashes) if (await state.log.isAncestor(hash, copy)) later.add(act)
    }
    return roster.judge.standing({ author, writer: clock.id, seen: before.acts, precedes: (act) => later.has(act) })
  }

  async record(entry: DatabaseEntry, control: Control, state: AccessWriter): Promise<void> {
    const { hash, author, digest, clock } = entry
    const { heads } = await this.#current(state)
    const parents = hashesOf((await this.before(entry, state)).heads)
    const row: ActRow = { author, writer: clock.id, digest, time: clock.time, parents, control }
    await state.table<ActRow>(ACTS).set(hash, row)
    const others = hashesOf(heads).filter((head) => !parents.includes(head))
    await this.#heads.set(state, [...others, hash].sort())
    this.ledger.add(hash, row)
  }

  async #current(state: AccessReader): Promise<Roster> {
    const hashes = (await this.#heads.get(state)) ?? []
    return this.#byHeads.get(hashes.join()) ?? this.#withHeads(await this.#load(state, hashes))
  }

  /** Brings these entries, and those that they have seen, from the table into the ledger. */
  async #load(state: AccessReader, hashes: readonly string[]): Promise<ActEntry[]> {
    const rows: [string, ActRow][] = []
    const wanted = new Set(hashes)
    for (const hash of wanted) {
      if (this.ledger.entry(hash)) continue
      const row = await state.table<ActRow>(ACTS).get(hash)
      if (row === undefined) {
        throw new HashloomError(
          'ERR_CORRUPT',
          'the table of members is damaged; rebuild() makes it again from the blocks',
        )
      }
      rows.push([hash, row])
      for (const parent of row.parents) wanted.add(parent)
    }
    for (const [hash, row] of rows.sort(([, a], [, b]) => a.time - b.time)) this.ledger.add(hash, row)
    return hashes.map((hash) => this.ledger.entry(hash)!)
  }

  async #within(state: AccessReader, ancestry: Ancestry): Promise<Roster> {
    const found: ActEntry[] = []
    const walk = new Set((await this.#current(state)).heads)
    for (const entry of walk) {
      if (await ancestry.has(entry.hash)) found.push(entry)
      else for (const parent of entry.parents) walk.add(parent)
    }
    // By entries and not by acts, so that the heads do not depend on which copies of an act have arrived.
    const heads: ActEntry[] = []
    for (const entry of found) if (!(await isBehind(entry, found, state))) heads.push(entry)
    return this.#withHeads(heads)
  }

  #withHeads(heads: readonly ActEntry[]): Roster {
    const sorted = heads.toSorted((a, b) => (a.hash < b.hash ? -1 : 1))
    const name = hashesOf(sorted).join()
    const earlier = sorted.length === 1 ? this.#byHeads.peek(hashesOf(sorted[0]!.parents).join()) : undefined
    const roster = this.#byHeads.get(name) ?? new Roster(this.ledger, sorted, earlier)
    this.#byHeads.set(name, roster)
    return roster
  }
}

async function isBehind(entry: ActEntry, others: readonly ActEntry[], { log }: AccessReader): Promise<boolean> {
  for (const { act, hash } of others) {
    if (act.seen.has(entry.act.number) && (await log.isAncestor(entry.hash, hash))) return true
  }
  return false
}

function hashesOf(entries: readonly ActEntry[]): string[] {
  return entries.map(({ hash }) => hash)
}
