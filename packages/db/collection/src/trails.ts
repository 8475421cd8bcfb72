// A trail is a part of a record that only grows, such as the updates of a shared text. It is read from the record's
// versions and is no part of its row, so an append costs the same however long the trail is.
import { encodeValue } from '@hashloom/cbor'
import {
  type Frozen,
  HashloomError,
  LIMITS,
  type Operation,
  type Stamped,
  type StoreContext,
  type StoreReader,
  type Version,
} from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { checkedKey, copyOf, keyText } from '@hashloom/stores/queries'
import type { Delta, Trail, TrailFormat } from './api.ts'
import { type Append, appendOf, isAppend } from './format.ts'
import { joined, type RecordState, seenOf, stands, UNBOUNDED } from './merge/state.ts'
import { isPresent, Rows } from './rows.ts'

/** With more changed keys than this, the trail is read whole. */
const MOST_TRACED = 5000

export function trailOf(db: StoreContext, by: () => string, given: Key, name: string, format: TrailFormat): Trail {
  const key = keyText(checkedKey(given))
  if (typeof name !== 'string' || typeof format?.name !== 'string' || typeof format.merge !== 'function') {
    throw new HashloomError('ERR_INVALID', 'a trail has a name, and a format with a name and a merge function')
  }

  async function deltasOf(state: StoreReader, row: RecordState, versions: readonly Version[]): Promise<Delta[]> {
    const deltas: Delta[] = []
    for (const { hash, order, operation } of versions) {
      if (!isAppend(operation)) continue
      const { value } = operation
      if (value.name !== name || value.format !== format.name || !stands(row, value.on)) continue
      deltas.push({ order, author: (await state.log.get(hash))!.author, data: value.data })
    }
    return deltas.sort((a, b) => (a.order < b.order ? -1 : 1))
  }

  /** The record's versions since a moment, or undefined if any has stopped counting or that is not known. */
  async function added(state: StoreReader & Partial<Frozen>, position: string): Promise<Version[] | undefined> {
    const changes = await state.since?.(position, MOST_TRACED)
    if (changes === undefined) return undefined
    const versions: Version[] = []
    for (const hash of new Set(changes.filter(({ keys }) => keys.includes(key)).map(({ hash }) => hash))) {
      const version = await state.entry(hash)
      if (version === undefined) return undefined
      versions.push(version)
    }
    return versions
  }

  const moment = async (): Promise<StoreReader & Partial<Frozen>> => (await db.moment?.()) ?? (db as StoreReader)

  return {
    hasPassword: Boolean(db.options.encryption),
    async append(data, options) {
      const copy = copyOf(data, 'data')
      const [hash] = await db.append(async (state) => {
        const row = await new Rows(state).get(key)
        if (!isPresent(row))
          throw new HashloomError('ERR_NOT_FOUND', `there is no record ${JSON.stringify(given)} to add to`)
        return [appendOf(given, { by: by(), name, format: format.name, on: seenOf(row!.root.writes!), data: copy })]
      }, options)
      return hash!
    },
    async read(after) {
      const state = await moment()
      try {
        const row = await new Rows(state).get(key)
        // A delete takes deltas away, and so does whatever else makes the record absent.
        const life = JSON.stringify([isPresent(row), row?.deleted ?? null])
        const [then, position] = after?.split('\n') ?? []
        let versions = then === life ? await added(state, position!) : undefined
        const whole = versions === undefined
        if (versions === undefined) {
          versions = []
          for await (const version of state.versions(key)) versions.push(version)
        }
        const deltas = isPresent(row) ? await deltasOf(state, row!, versions) : []
        return { deltas, whole, next: `${life}\n${state.position}` }
      } finally {
        state.release?.()
      }
    },
    onChange: (listener) => db.onCommit?.(listener) ?? (() => {}),
    onClose: (listener) => db.onClose?.(listener) ?? (() => {}),
  }
}

/** A copy of the database writes a merged delta as an entry again, so it has to fit in a block. */
const LARGEST_MERGED = LIMITS.blockSize - 64 * 1024

/** Those of one record's appends that still matter, merged where their format is known. */
export function reduceAppends(
  appends: readonly Stamped[],
  record: RecordState,
  formats: ReadonlyMap<string, TrailFormat>,
): Stamped[] {
  const standing = appends.filter((one) => stands(record, appendIn(one).on))
  return groupsOf(standing, (one) => [appendIn(one).name, appendIn(one).format]).flatMap((trail) => {
    const format = formats.get(appendIn(trail[0]!).format)
    // An editor's deltas descend from each other. So a seal that has counted the last has counted all that were merged
    // into it, and seals that were made side by side can be joined.
    const runs = groupsOf(trail, (one) => [one.writer, one.author, appendIn(one).by])
    if (format === undefined || runs.length === trail.length) return trail
    const merged = format.merge(
      runs.map((run) => run.map((one) => ({ order: one.order, author: one.author, data: appendIn(one).data }))),
    )
    if (merged.length !== runs.length || merged.some((data) => encodeValue(data, UNBOUNDED).length > LARGEST_MERGED))
      return trail
    return runs.map((run, at) => {
      const last = run.at(-1)!
      const on = run.reduce((all, one) => joined(all, appendIn(one).on), {})
      const count = Math.min(
        run.reduce((sum, one) => sum + countOf(one.operation), 0),
        Number.MAX_SAFE_INTEGER,
      )
      return {
        ...last,
        operation: appendOf(last.operation.key as Key, { ...appendIn(last), on, count, data: merged[at] }),
      }
    })
  })
}

/** How many appends an operation stands for. */
export function countOf(operation: Operation): number {
  return isAppend(operation) ? (operation.value.count ?? 1) : 1
}

function appendIn({ operation }: Version): Append {
  return operation.value as Append
}

function groupsOf<Item>(items: readonly Item[], nameOf: (item: Item) => readonly string[]): Item[][] {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const name = JSON.stringify(nameOf(item))
    if (!groups.get(name)?.push(item)) groups.set(name, [item])
  }
  return [...groups.values()]
}
