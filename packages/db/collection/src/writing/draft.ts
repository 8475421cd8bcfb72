import { HashloomError } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { isPlain } from '@hashloom/stores/queries'
import type { Edit, Path, Seen, Step, Take } from '../format.ts'
import { addIncrement, applyStep, type Cursor } from '../merge/apply.ts'
import { shareOf, valueOfRecord, versionOfRecord } from '../merge/resolve.ts'
import {
  emptyState,
  FIELD,
  fieldNames,
  memberName,
  type RecordState,
  type Slot,
  seenOf,
  slotAt,
  stands,
} from '../merge/state.ts'
import { isPresent, mergedOf } from '../rows.ts'
import type { Schema } from '../schema.ts'
import { type Change, difference } from './patch.ts'

type Fields = Record<string, unknown>

/** The lists that a patch has added to, by path: their members, and the greatest rank among them. */
type Lists = Map<string, { held: Set<string>; rank: number }>

/** One record inside a transaction: the steps so far, and the state that they lead to. */
export class Draft {
  readonly key: Key
  readonly #state: RecordState
  readonly #schema: Schema
  readonly #cursor: Cursor
  /** The cursor before the first step. */
  readonly #start: Cursor
  readonly #steps: Step[] = []
  /** How many steps the state has taken in. It waits until it is read, which after a last put it never is. */
  #applied = 0
  /** Whether the record has been put or deleted, so that nothing of it is from before the transaction. */
  replaced = false

  /** `state` becomes its own. `now` is the wall clock, in ticks. */
  constructor(key: Key, state: RecordState | undefined, schema: Schema, by: string, now: number) {
    const seen = state && seenOf(state.heads, state.seen)
    // The tick that is left free is for the take by which an increment starts afresh.
    const at = Math.max(now, (seen?.[by] ?? 0) + 2)
    const on = seenOf(state?.root.writes ?? [])
    this.key = key
    this.#state = state ?? emptyState()
    this.#schema = schema
    this.#cursor = { by, at, seen, on }
    this.#start = { by, at, seen, on }
  }

  get state(): RecordState {
    for (; this.#applied < this.#steps.length; this.#applied++) {
      const increment = applyStep(this.#state, this.#cursor, this.#steps[this.#applied]!)
      if (increment) addIncrement(this.#state, increment)
    }
    return this.#state
  }

  /** The record as a read would give it now. */
  shown(): ReturnType<Schema['shown']> {
    return this.#schema.shown(mergedOf({ key: this.key, ...this.state }))
  }

  /** Undefined if nothing has changed. */
  edit(): Edit | undefined {
    const { key } = this
    const { at, seen, on } = this.#start
    const steps = this.#steps
    if (steps.length === 0) return undefined
    if (seen === undefined) return { at, key, steps }
    return steps[0]!.do === 'put' || steps[0]!.do === 'del' ? { key, at, seen, steps } : { key, at, seen, on, steps }
  }

  put(value: Fields): void {
    const { version } = this.#schema
    const step: Step = version > 0 ? { do: 'put', value, version } : { do: 'put', value }
    if (this.#start.seen === undefined && this.#steps.length === 0) this.#steps.push(step)
    else {
      this.#refuseNewer('a put would drop the fields that it does not know; use patch')
      this.#steps.push({ ...step, ...this.#took([]) })
    }
    this.replaced = true
  }

  del(): void {
    this.#steps.push({ do: 'del', ...this.#took([]) })
    this.replaced = true
  }

  /** Deletes the record without naming its totals, which need no absorbing once every increment is erased. */
  erase(): void {
    this.#steps.push({ do: 'del' })
  }

  /** Makes the record `next`, by writing only the fields that differ from `old`, which is what a read gave. */
  update(old: Fields, next: Fields): void {
    const changes = difference(old, next)
    if (changes.some((change) => change.do === 'unset'))
      this.#refuseNewer('an update may not remove its fields; use patch')
    this.patch(changes)
  }

  patch(changes: readonly Change[]): void {
    if (!isPresent(this.state))
      throw new HashloomError('ERR_NOT_FOUND', `there is no record ${JSON.stringify(this.key)} to patch`)
    if (changes.length === 0) return
    this.#upgrade()
    // The record is merged again only when an earlier change can bear on the checks of this one.
    let value: Fields | undefined
    let kind: Change['do'] | undefined
    const changed = new Set<string>()
    const lists: Lists = new Map()
    for (const change of changes) {
      const { path } = change
      if (change.do !== kind || path.some((_, depth) => changed.has(JSON.stringify(path.slice(0, depth))))) {
        value = valueOfRecord(this.state)!
        changed.clear()
        lists.clear()
      }
      kind = change.do
      changed.add(JSON.stringify(path))
      this.#change(change, value!, lists)
    }
  }

  #change(change: Change, record: Fields, lists: Lists): void {
    const { path } = change
    const refuse = (why: string): never => {
      throw new HashloomError(
        'ERR_INVALID',
        `cannot ${change.do} ${path.join('.')} of ${JSON.stringify(this.key)}: ${why}`,
      )
    }
    if (path[0] === this.#schema.indexBy) refuse('that is its key')
    let old: unknown = record
    let parent: unknown
    for (const [depth, name] of path.entries()) {
      if (old !== undefined && !isPlain(old)) refuse(`${path.slice(0, depth).join('.')} is not an object`)
      parent = old
      old = isPlain(old) && Object.hasOwn(old, name) ? old[name] : undefined
    }

    if (change.do === 'inc') {
      if (old !== undefined && typeof old !== 'number') refuse('it is not a number')
      const step = this.#increment(path, change.value)
      if (!Number.isFinite(step.total + (Number(old) || 0))) refuse('the sum is too large')
      this.#steps.push(step)
    } else if (change.do === 'set' || change.do === 'unset') {
      if (change.do === 'set' || parent !== undefined) this.#steps.push({ ...change, ...this.#took(path) } as Step)
    } else if (old !== undefined && !Array.isArray(old)) refuse('it is not a list')
    else if (change.do === 'add') {
      this.#steps.push({
        do: 'add',
        path,
        value: change.value,
        rank: this.#rank(path, change.value, old as unknown[], lists),
      })
    } else if (old !== undefined) this.#steps.push({ do: 'remove', path, value: change.value })
  }

  /** A member that is in the list keeps its place, and a new one goes last. */
  #rank(path: Path, value: unknown, old: unknown[] | undefined, lists: Lists): number {
    const { state } = this
    const { slots = {} } = slotAt(state.root, fieldNames(path)) ?? {}
    const ranksOf = (member: Slot | undefined): number[] =>
      member?.writes?.flatMap(({ rank, on }) => (rank !== undefined && stands(state, on) ? rank : [])) ?? []
    const id = JSON.stringify(path)
    const list = lists.get(id) ?? {
      held: new Set(old?.map(memberName)),
      rank: Object.values(slots)
        .flatMap(ranksOf)
        .reduce((a, b) => Math.max(a, b), 0),
    }
    lists.set(id, list)
    const name = memberName(value)
    if (list.held.has(name)) return ranksOf(slots[name]).sort((a, b) => a - b)[0] ?? 0
    list.held.add(name)
    list.rank = Math.min(list.rank + 1, Number.MAX_SAFE_INTEGER)
    return list.rank
  }

  #increment(path: Path, value: number): Extract<Step, { do: 'inc' }> {
    const { state } = this
    const { by, at } = this.#cursor
    const slot = slotAt(state.root, fieldNames(path))
    const { at: after = 0, total = 0 } = slot?.totals?.[by] ?? {}
    const step = { do: 'inc', path, value, total: total + value, after } as const
    // What this editor has added so far may not show, as when it went with a deleted put. It must not come back now.
    const stale = shareOf(state, slot, by) === undefined && total !== (slot?.taken?.[by]?.total ?? 0)
    return stale ? { ...step, took: [[path, by, at - 1, total]] } : step
  }

  /** Writes what `migrate` has changed, since a patch is in terms of the upgraded record. */
  #upgrade(): void {
    const { version } = this.#schema
    if (versionOfRecord(this.state) >= version) return
    const merged = mergedOf({ key: this.key, ...this.state })!
    for (const change of difference(merged.value, this.#schema.upgraded(merged))) {
      this.#steps.push({ ...change, weak: true, ...this.#took(change.path) } as Step)
    }
    this.#steps.push({ do: 'upgrade', version })
  }

  #refuseNewer(why: string): void {
    const [stored, own] = [versionOfRecord(this.state), this.#schema.version]
    if (stored <= own || !isPresent(this.state)) return
    const what = `the record ${JSON.stringify(this.key)} has version ${stored}, and this program only ${own}`
    throw new HashloomError('ERR_CONFLICT', `${what}, so ${why}`)
  }

  /** The increments at and below a path, which a write to it absorbs. */
  #took(path: Path): { took?: Take[] } {
    const took = takesOf(slotAt(this.state.root, fieldNames(path)), path, this.#cursor.seen ?? {})
    return took.length > 0 ? { took } : {}
  }
}

function takesOf(slot: Slot | undefined, path: Path, seen: Seen): Take[] {
  if (slot === undefined) return []
  const takes: Take[] = []
  for (const by of Object.keys({ ...slot.totals, ...slot.taken })) {
    const [latest, taken] = [slot.totals?.[by], slot.taken?.[by]]
    const { at, total } = latest !== undefined && latest.at > (taken?.at ?? -1) ? latest : taken!
    if (at <= (seen[by] ?? 0)) takes.push([path, by, at, total])
  }
  const fields = Object.entries(slot.slots ?? {}).filter(([name]) => name[0] === FIELD)
  return takes.concat(fields.flatMap(([name, field]) => takesOf(field, [...path, name.slice(1)], seen)))
}
