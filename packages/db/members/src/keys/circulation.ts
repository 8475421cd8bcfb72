import { atLeast } from '../roles.ts'
import type { Handover } from '../roster/controls.ts'
import { type Act, sees } from '../roster/ledger.ts'
import type { Reader, Roster } from '../roster/roster.ts'

/** Who should have the keys, and which of them are safe to write under, by one roster. It takes no key to tell. */
export class Circulation {
  /** By tag. */
  readonly readers: Map<string, Reader> = new Map()
  /** The acts that start epochs, newest first. */
  readonly starts: Act<Handover>[] = []
  /** The acts that may have shut somebody out. */
  readonly cuts: readonly Act[]
  readonly #roster: Roster
  readonly #safe = new Map<string, boolean>()

  constructor(roster: Roster) {
    const { ledger } = roster
    this.#roster = roster
    this.cuts = cutsOf(roster)
    for (const { readers } of roster.members()) for (const reader of readers) this.readers.set(reader.tag, reader)
    for (const acts of ledger.handovers.values()) {
      for (const act of acts) if (act.control.op === 'EPOCH' && roster.has(act)) this.starts.push(act)
    }
    this.starts.sort((a, b) => (a.order < b.order ? 1 : -1))
  }

  /**
   * An epoch is safe if all who have it may still read, and it descends from every act that may have shut somebody out.
   * Without the second, a member who has the key and has not heard of that act could still pass the key on.
   */
  isSafe(epoch: string): boolean {
    let safe = this.#safe.get(epoch)
    if (safe === undefined) {
      const own = this.starts.filter(({ control }) => control.epoch === epoch)
      safe =
        own.every((start) => this.cuts.every((cut) => sees(start, cut))) &&
        this.#holders(epoch).every((tag) => this.readers.has(tag))
      this.#safe.set(epoch, safe)
    }
    return safe
  }

  /** The authors and recipients of every wrap of the epoch, or of a later one that claims to wrap it. */
  #holders(epoch: string): string[] {
    const unlocking = new Set([epoch])
    const tags: string[] = []
    for (const id of unlocking) {
      for (const act of this.#roster.ledger.handovers.get(id)!.filter(this.#roster.has)) {
        tags.push(act.tag)
        for (const tag of act.recipients) tags.push(tag)
      }
      for (const { control } of this.starts) {
        if (control.earlier.some(([earlier]) => earlier === id)) unlocking.add(control.epoch)
      }
    }
    return tags
  }
}

/** Removals, and grants that take reading away, or the right to admit readers. Void ones too. */
function cutsOf(roster: Roster): Act[] {
  const cuts: Act[] = []
  for (const id of roster.ledger.changes.keys()) {
    const { grants, removals, drops } = roster.history(id)
    cuts.push(...removals, ...drops)
    for (const grant of grants.length > 1 ? grants : []) {
      const lost = grant.control.role === 'keeper' ? 'reader' : 'admin'
      if (atLeast(grant.control.role, lost)) continue
      if (grants.some((other) => atLeast(other.control.role, lost) && !sees(other, grant))) cuts.push(grant)
    }
  }
  return cuts
}
