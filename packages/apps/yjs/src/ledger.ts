// Which structs of a trail count. It depends on the set of deltas alone, which a Y.Doc does not: there, the first
// struct to arrive under an id stays, and one that lacks a neighbour or an earlier clock waits for ever.
import type { Delta } from '@hashloom/collection'
import * as Y from 'yjs'
import { anchorName } from './anchors.ts'
import { isClientOf } from './clients.ts'
import { type Anchor, byClient, endOf, readStored, type Span, type Update, writeUpdate } from './updates.ts'

interface Client {
  readonly author: string
  /** In order, and never overlapping. */
  readonly items: Y.Item[]
  /** The clock after its last struct. */
  end: number
}

export interface Authored extends Update {
  readonly author: string
}

/** The sound updates among these deltas, in log order. */
export function updatesOf(deltas: readonly Delta[]): Authored[] {
  return deltas
    .toSorted((a, b) => (a.order < b.order ? -1 : 1))
    .flatMap(({ author, data }) => {
      const update = readStored(data)
      return update ? { ...update, author } : []
    })
}

export class Ledger {
  /** All that counts, as one update that Yjs takes in full. */
  readonly whole: Uint8Array
  readonly #clients = new Map<number, Client>()
  /** By client: the greatest clock that something has had to do without. */
  readonly #missed = new Map<number, number>()

  /** `updates` are in log order. */
  constructor(updates: readonly Authored[]) {
    // A client id is that of the author whom it names. One that names none, as in an imported document, is the first writer's.
    for (const { author, structs } of updates) {
      for (const client of new Set(structs.map(({ id }) => id.client))) {
        const holder = this.#clients.get(client)?.author
        const takes =
          holder === undefined || (holder !== author && isClientOf(client, author) && !isClientOf(client, holder))
        if (takes) this.#clients.set(client, { author, items: [], end: 0 })
      }
    }
    const anchorsOf = new Map<Y.Item, ReadonlyMap<string, Anchor>>()
    for (const { author, structs, anchors } of updates) {
      const named = new Map(anchors.map((anchor) => [anchorName(anchor.id, anchor.left), anchor]))
      for (const struct of structs) {
        const client = this.#clients.get(struct.id.client)!
        if (client.author !== author) continue
        client.end = Math.max(client.end, endOf(struct))
        if (struct instanceof Y.Item) for (const piece of insert(client.items, struct)) anchorsOf.set(piece, named)
      }
    }
    const lists = [...this.#clients].map(([id, { items, end }]) =>
      filled(
        id,
        items.flatMap((item) => this.#placed(item, anchorsOf.get(item)!) ?? []),
        end,
      ),
    )
    this.whole = writeUpdate(
      lists,
      updates.flatMap(({ deletes }) => deletes),
    )
  }

  authorOf(client: number): string | undefined {
    return this.#clients.get(client)?.author
  }

  /**
   * Takes in an update that simply follows on, as nearly all do, so that Yjs can be given it as it is. If it answers
   * false, the ledger has to be made again.
   */
  follows({ author, structs }: Authored): boolean {
    for (const [id, own] of byClient(structs, ({ id }) => id.client)) {
      const client = this.#clients.get(id) ?? { author, items: [], end: 0 }
      if (client.author !== author || (this.#missed.get(id) ?? -1) >= client.end) return false
      for (const struct of own) {
        if (struct.id.clock !== client.end) return false
        client.end += struct.length
        if (struct instanceof Y.Item) client.items.push(struct)
      }
      this.#clients.set(id, client)
    }
    return structs.every((struct) => !(struct instanceof Y.Item) || this.#placed(struct, new Map()) === struct)
  }

  /** The item, or a copy that names other neighbours in place of missing ones. Undefined if it has no place left. */
  #placed(item: Y.Item, anchors: ReadonlyMap<string, Anchor>): Y.Item | undefined {
    const isThere = (id: Y.ID): boolean => {
      if (this.#nearest([id.client, id.clock, 1], true, item) !== undefined) return true
      this.#missed.set(id.client, Math.max(id.clock, this.#missed.get(id.client) ?? 0))
      return false
    }
    let used: Anchor | undefined
    const neighbour = (id: Y.ID | null, left: boolean): Y.ID | null => {
      if (id === null || isThere(id)) return id
      const anchor = anchors.get(anchorName([id.client, id.clock], left))
      used ??= anchor
      for (const span of anchor?.beyond ?? []) {
        isThere(Y.createID(span[0], span[1] + span[2] - 1))
        const found = this.#nearest(span, left, item)
        if (found !== undefined) return found
      }
      return null
    }
    if (item.parent instanceof Y.ID && !isThere(item.parent)) return undefined
    const [origin, rightOrigin] = [neighbour(item.origin, true), neighbour(item.rightOrigin, false)]
    if (origin === item.origin && rightOrigin === item.rightOrigin) return item
    if (origin !== null || rightOrigin !== null)
      return new Y.Item(item.id, null, origin, null, rightOrigin, null, null, item.content)
    if (used === undefined) return undefined
    const parent = typeof used.parent === 'string' ? used.parent : Y.createID(...used.parent)
    if (typeof parent !== 'string' && !isThere(parent)) return undefined
    // An item that has not been given to a document may name its root type as text.
    return new Y.Item(item.id, null, null, null, null, parent as Y.ID, used.sub, item.content)
  }

  /** The last id in a span that counts, or else the first. An item can only name earlier ones of its own client. */
  #nearest([client, clock, length]: Span, last: boolean, from: Y.Item): Y.ID | undefined {
    const items = this.#clients.get(client)?.items ?? []
    const end = client === from.id.client ? Math.min(clock + length, from.id.clock) : clock + length
    const at = firstAfter(items, last ? end - 1 : clock)
    const item = items[last && !(items[at] && items[at].id.clock < end) ? at - 1 : at]
    if (item === undefined) return undefined
    const [start, stop] = [Math.max(clock, item.id.clock), Math.min(end, endOf(item))]
    return start < stop ? Y.createID(client, last ? stop - 1 : start) : undefined
  }
}

/** The position of the first item that reaches beyond `clock`. */
function firstAfter(items: readonly Y.Item[], clock: number): number {
  let low = 0
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (endOf(items[middle]!) <= clock) low = middle + 1
    else high = middle
  }
  return low
}

/** Adds the parts of an item whose clocks are not taken yet, and gives them. */
function insert(items: Y.Item[], item: Y.Item): Y.Item[] {
  const pieces: Y.Item[] = []
  for (let clock = item.id.clock, at = firstAfter(items, clock); clock < endOf(item); at++) {
    const next = items[at]
    const end = Math.min(next?.id.clock ?? Number.POSITIVE_INFINITY, endOf(item))
    if (clock < end) {
      const piece = slice(item, clock, end)
      pieces.push(piece)
      items.splice(at++, 0, piece)
    }
    clock = next === undefined ? end : endOf(next)
  }
  return pieces
}

function slice(item: Y.Item, from: number, to: number): Y.Item {
  const { client, clock } = item.id
  if (to - from === item.length) return item
  const content = from > clock ? item.content.copy().splice(from - clock) : item.content.copy()
  if (to < endOf(item)) content.splice(to - from)
  const origin = from > clock ? Y.createID(client, from - 1) : item.origin
  return new Y.Item(
    Y.createID(client, from),
    null,
    origin,
    null,
    item.rightOrigin,
    item.parent,
    item.parentSub,
    content,
  )
}

/** A client's items with every gap up to `end` filled, since Yjs takes its clocks only in unbroken order. */
function filled(client: number, items: readonly Y.Item[], end: number): Y.AbstractStruct[] {
  const structs: Y.AbstractStruct[] = []
  let clock = 0
  const fillTo = (next: number): void => {
    if (clock < next) structs.push(new Y.GC(Y.createID(client, clock), next - clock))
  }
  for (const item of items) {
    fillTo(item.id.clock)
    structs.push(item)
    clock = endOf(item)
  }
  fillTo(end)
  return structs
}

export function docOf(...updates: readonly Uint8Array[]): Y.Doc {
  const doc = new Y.Doc()
  for (const update of updates) Y.applyUpdate(doc, update)
  return doc
}

/** The ledger of these updates and its document, without any update that makes Yjs throw. */
export function assemble(given: readonly Authored[]): { ledger: Ledger; doc: Y.Doc } {
  const attempt = (updates: readonly Authored[]): ReturnType<typeof assemble> | undefined => {
    try {
      const ledger = new Ledger(updates)
      return { ledger, doc: docOf(ledger.whole) }
    } catch {
      return undefined
    }
  }
  for (let updates = given; ; ) {
    const assembled = attempt(updates)
    if (assembled !== undefined) return assembled
    let sound = 0
    for (let failing = updates.length; failing - sound > 1; ) {
      const middle = (sound + failing) >>> 1
      if (attempt(updates.slice(0, middle))) sound = middle
      else failing = middle
    }
    updates = updates.toSpliced(sound, 1)
  }
}
