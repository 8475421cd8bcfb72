// Works out what a record's state shows.
import { decodeValue } from '@hashloom/cbor'
import { isPlain, sameValue } from '@hashloom/stores/queries'
import { base64 } from 'multiformats/bases/base64'
import type { Conflict } from '../api.ts'
import type { Path } from '../format.ts'
import {
  byPrecedence,
  compareText,
  covers,
  FIELD,
  MEMBER,
  memberName,
  type RecordState,
  type Slot,
  stands,
  sum,
  UPGRADES,
  type Write,
} from './state.ts'

/** A value for a slot: one of its own writes, or a part of a write further up. */
interface Candidate {
  readonly write: Write
  readonly value: unknown
  readonly own?: true
}

interface Resolved {
  readonly value: unknown
  /** Whether a write to this very slot, or to one below it, shows. */
  readonly own: boolean
}

/** The merged record, a fresh copy, or undefined if it is absent. The fields in dispute are added to `conflicts`. */
export function valueOfRecord(state: RecordState, conflicts?: Conflict[]): Record<string, unknown> | undefined {
  const { writes = [], slots } = state.root
  if (writes.length === 0) return undefined
  // A put writes each of its fields, so concurrent puts merge field by field.
  const puts = writes.map((write) => ({ write, value: decodeValue(write.value!) as Record<string, unknown> }))
  if (puts.length === 1 && slots === undefined) return puts[0]!.value
  return new Resolver(state, conflicts).fields(state.root, [], puts).value as Record<string, unknown>
}

/** The schema version that the record was last written or upgraded at. */
export function versionOfRecord(state: RecordState): number {
  const { writes = [], slots } = state.root
  const upgrades = slots?.[UPGRADES]?.writes?.filter(({ on }) => stands(state, on)) ?? []
  return [...writes, ...upgrades].reduce((greatest, { version = 0 }) => Math.max(greatest, version), 0)
}

/** The hash of the entry that wrote the record last or, for a merge of concurrent entries, theirs joined by `+`. */
export function hashOfRecord({ heads }: RecordState): string {
  return heads.map(({ hash }) => hash).join('+')
}

/** What one editor's increments add to a slot, or undefined if they have all been absorbed or deleted. */
export function shareOf(state: RecordState, slot: Slot | undefined, by: string): number | undefined {
  const [latest, taken] = [slot?.totals?.[by], slot?.taken?.[by]]
  if (latest === undefined || !stands(state, latest.on) || (taken !== undefined && taken.at >= latest.at))
    return undefined
  return sum(latest.total, -(taken?.total ?? 0))
}

/** Plain assignment would take a field named `__proto__` for the object's prototype. */
function setField(object: object, name: string, value: unknown): void {
  Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
}

class Resolver {
  readonly #state: RecordState
  readonly #conflicts: Conflict[] | undefined

  constructor(state: RecordState, conflicts: Conflict[] | undefined) {
    this.#state = state
    this.#conflicts = conflicts
  }

  /** The object that `bases` and the writes to single fields make together. A base that is no object lacks every field. */
  fields(slot: Slot, path: Path, bases: readonly Candidate[]): Resolved {
    const names = new Set(bases.flatMap(({ value }) => (isPlain(value) ? Object.keys(value) : [])))
    for (const name in slot.slots) if (name[0] === FIELD) names.add(name.slice(1))
    const value = {}
    let own = false
    for (const name of names) {
      const inherited = bases.flatMap(({ write, value }): Candidate[] => {
        if (!isPlain(value)) return [{ write, value: undefined }]
        return Object.hasOwn(value, name) ? [{ write, value: value[name] }] : []
      })
      const field = this.#slot(slot.slots?.[FIELD + name], [...path, name], inherited)
      if (field.value !== undefined) setField(value, name, field.value)
      own ||= field.own
    }
    return { value, own }
  }

  #slot(slot: Slot | undefined, path: Path, inherited: readonly Candidate[]): Resolved {
    if (slot === undefined && inherited.length < 2) return { value: inherited[0]?.value, own: false }
    const written = this.#standing(slot).map((write): Candidate => {
      return { write, value: write.value && decodeValue(write.value), own: true }
    })
    const [winner, ...losers] = [...inherited.filter(({ write }) => !covers(slot?.seen, write)), ...written].sort(
      (a, b) => byPrecedence(a.write, b.write),
    )
    const base = winner?.value
    const others = losers.filter(({ write, value }) => !write.weak && !sameValue(value, base)).map(({ value }) => value)
    let shown: Resolved = { value: base, own: winner?.own === true }
    if (slot !== undefined) {
      // Concurrent editors may have taken one field for an object, a list and a number.
      const forms = [this.#object(slot, path, winner), this.#list(slot, winner), this.#number(slot, base)]
      const fitting = forms[isPlain(base) ? 0 : Array.isArray(base) ? 1 : typeof base === 'number' ? 2 : 3]
      const chosen = fitting ?? (base === undefined || forms[0] !== undefined ? forms.find(Boolean) : undefined)
      if (chosen !== undefined) shown = { value: chosen.value, own: shown.own || chosen.own }
      if (chosen !== undefined && chosen !== fitting && base !== undefined) others.unshift(base)
      for (const form of forms) if (form !== undefined && form !== chosen) others.push(form.value)
    }
    this.#report(path, shown.value, others)
    return shown
  }

  #object(slot: Slot, path: Path, winner: Candidate | undefined): Resolved | undefined {
    if (!Object.keys(slot.slots ?? {}).some((name) => name[0] === FIELD)) return undefined
    const object = this.fields(slot, path, winner ? [winner] : [])
    return object.own || isPlain(winner?.value) ? object : undefined
  }

  #list(slot: Slot, winner: Candidate | undefined): Resolved | undefined {
    const members = Object.entries(slot.slots ?? {})
      .filter(([name]) => name[0] === MEMBER)
      .map(([name, member]) => ({ name, member, writes: this.#standing(member) }))
    if (members.length === 0) return undefined
    const ranks = new Map<string, number>()
    for (const { name, writes } of members) {
      for (const { rank } of writes) if (rank !== undefined) ranks.set(name, Math.min(rank, ranks.get(name) ?? rank))
    }
    const base: unknown[] | undefined = Array.isArray(winner?.value) ? winner.value : undefined
    // A remove alone makes no list, unless it came after whatever else was written here.
    const emptied = members.some(
      ({ member, writes }) => writes.length > 0 && (!winner || covers(member.seen, winner.write)),
    )
    if (base === undefined && ranks.size === 0 && !emptied) return undefined
    const kept = new Set<string>()
    const value = (base ?? []).filter((item) => {
      const name = memberName(item)
      return (ranks.get(name) === 0 || !covers(slot.slots![name]?.seen, winner!.write)) && kept.add(name)
    })
    const added = [...ranks].filter(([name]) => !kept.has(name)).sort((a, b) => a[1] - b[1] || compareText(a[0], b[0]))
    for (const [name] of added) value.push(decodeValue(base64.baseDecode(name.slice(1))))
    return { value, own: ranks.size > 0 || emptied }
  }

  #number(slot: Slot, base: unknown): Resolved | undefined {
    const shares = Object.keys(slot.totals ?? {})
      .sort()
      .flatMap((by) => shareOf(this.#state, slot, by) ?? [])
    if (shares.length === 0) return undefined
    return { value: shares.reduce((total, share) => sum(total, share), typeof base === 'number' ? base : 0), own: true }
  }

  #standing(slot: Slot | undefined): Write[] {
    return slot?.writes?.filter(({ on }) => stands(this.#state, on)) ?? []
  }

  #report(path: Path, shown: unknown, others: readonly unknown[]): void {
    if (this.#conflicts === undefined) return
    const values = [shown]
    for (const value of others) if (!values.some((known) => sameValue(known, value))) values.push(value)
    if (values.length > 1) this.#conflicts.push({ field: path.join('.'), values })
  }
}
