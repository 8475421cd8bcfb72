// Takes edits into a record's state. Apart from increments, neither their order nor a repeat makes a difference.
import { encodeValue } from '@hashloom/cbor'
import type { Version } from '@hashloom/interface'
import { type Edit, type Edits, editOf, type Path, type Seen, type Step } from '../format.ts'
import {
  byPrecedence,
  compareText,
  covers,
  type Dot,
  emptyState,
  fieldNames,
  joined,
  memberName,
  type RecordState,
  type Slot,
  sum,
  UPGRADES,
  type Write,
} from './state.ts'

export interface Increment extends Dot {
  readonly step: Extract<Step, { do: 'inc' }>
  readonly on: Seen
}

/** Where a run of steps has come to. */
export interface Cursor {
  readonly by: string
  at: number
  seen: Seen | undefined
  on: Seen
}

/** The state after these versions of a key, which may come in any order. */
export function fold(key: string, versions: readonly Version[]): RecordState {
  const state = emptyState()
  const increments = [...versions]
    .sort((a, b) => compareText(a.order, b.order))
    .flatMap(({ hash, operation }) => applyEdit(state, (operation.value as Edits).by, editOf(operation, key), hash))
  for (const increment of increments.sort((a, b) => a.at - b.at)) addIncrement(state, increment)
  return state
}

/** Applies all but the edit's increments, which it returns. */
export function applyEdit(state: RecordState, by: string, edit: Edit, hash: string): Increment[] {
  const cursor: Cursor = { by, at: edit.at, seen: edit.seen, on: edit.on ?? {} }
  const increments: Increment[] = []
  for (const step of edit.steps) {
    const increment = applyStep(state, cursor, step)
    if (increment) increments.push(increment)
  }
  if (edit.seen) state.seen = joined(state.seen, edit.seen)
  const head = { by, at: cursor.at - 1, hash }
  state.heads = [...state.heads.filter((other) => other.hash !== hash), head]
    .filter((other) => !covers(state.seen, other))
    .sort((a, b) => b.at - a.at || compareText(a.hash, b.hash))
  return increments
}

/** Applies a step, unless it is an increment, and moves the cursor past it. */
export function applyStep(state: RecordState, cursor: Cursor, step: Step): Increment | undefined {
  const { by, at, seen, on } = cursor
  const own = { by, at, on, ...(step.weak && { weak: step.weak }) }
  cursor.at++
  cursor.seen = { ...seen, [by]: at }
  for (const [path, editor, when, total] of step.took ?? []) {
    const slot = madeSlot(state.root, path)
    const before = slot.taken?.[editor]
    if (before !== undefined && (before.at - when || before.total - total) >= 0) continue
    slot.taken = { ...slot.taken, [editor]: { at: when, total } }
  }
  if (step.do === 'inc') return { by, at, on, step }

  if (step.do === 'put') {
    cursor.on = { [by]: at }
    write(state.root, [], seen, {
      by,
      at,
      value: encodeValue(step.value),
      ...(step.version && { version: step.version }),
    })
  } else if (step.do === 'del') {
    if (seen) state.deleted = joined(state.deleted, seen)
    write(state.root, [], seen, undefined)
  } else if (step.do === 'upgrade') write(state.root, [UPGRADES], seen, { ...own, version: step.version })
  else if (step.do === 'set') write(state.root, fieldNames(step.path), seen, { ...own, value: encodeValue(step.value) })
  else if (step.do === 'unset') write(state.root, fieldNames(step.path), seen, own)
  else {
    const names = [...fieldNames(step.path), memberName(step.value)]
    write(state.root, names, seen, step.do === 'add' ? { ...own, rank: step.rank } : own)
  }
  return undefined
}

/** An editor's increments have to come in order. Answers false if this one is out of turn, and the state is then wrong. */
export function addIncrement(state: RecordState, { by, at, on, step }: Increment): boolean {
  const slot = madeSlot(state.root, step.path)
  const before = slot.totals?.[by] ?? { at: 0, total: 0 }
  // Its running total stands in for increments that compaction has dropped. Otherwise its own amount is added, which
  // also holds when a restored copy of a repository has gone on from an earlier total.
  const total = step.after > before.at ? step.total : sum(before.total, step.value)
  slot.totals = { ...slot.totals, [by]: { at, total, on } }
  return at > before.at
}

function madeSlot(root: Slot, path: Path): Slot {
  return fieldNames(path).reduce(childOf, root)
}

function childOf(slot: Slot, name: string): Slot {
  slot.slots ??= {}
  slot.slots[name] ??= {}
  return slot.slots[name]
}

/** Replaces what `seen` covers at a slot and below it, and adds the write unless that has been replaced already. */
function write(root: Slot, names: readonly string[], seen: Seen | undefined, added: Write | undefined): void {
  const trail = [root]
  for (const name of names) trail.push(childOf(trail.at(-1)!, name))
  const slot = trail.at(-1)!
  const news = Object.entries(seen ?? {}).filter(([by, at]) => !trail.some((one) => covers(one.seen, { by, at })))
  if (news.length > 0) {
    replace(slot, seen!)
    slot.seen = joined(slot.seen, Object.fromEntries(news))
  }
  if (added !== undefined && !trail.some((one) => covers(one.seen, added))) {
    slot.writes = [...(slot.writes ?? []).filter((other) => byPrecedence(other, added) !== 0), added].sort(byPrecedence)
  }
  for (let depth = names.length; depth > 0; depth--) prune(trail[depth - 1]!, names[depth - 1]!)
}

function replace(slot: Slot, seen: Seen): void {
  const writes = slot.writes?.filter((write) => !covers(seen, write))
  if (writes?.length) slot.writes = writes
  else delete slot.writes
  for (const [name, child] of Object.entries(slot.slots ?? {})) {
    const beyond = Object.entries(child.seen ?? {}).filter(([by, at]) => !covers(seen, { by, at }))
    if (beyond.length > 0) child.seen = Object.fromEntries(beyond)
    else delete child.seen
    replace(child, seen)
    prune(slot, name)
  }
}

/** Removes a slot that holds nothing, so that equal states are stored alike. */
function prune(parent: Slot, name: string): void {
  const slots = parent.slots!
  if (!isEmpty(slots[name]!)) return
  delete slots[name]
  if (isEmpty(slots)) delete parent.slots
}

function isEmpty(object: object): boolean {
  for (const _ in object) return false
  return true
}
