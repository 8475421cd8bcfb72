// Yjs's updates as lists of structs. Its own `mergeUpdates` can neither leave a struct out nor change one.
import * as Y from 'yjs'

/** A run of one client's clocks. */
export type Span = readonly [client: number, clock: number, length: number]

/** Where an item lay that an update builds on, so that the update can do without it. */
export interface Anchor {
  readonly id: readonly [client: number, clock: number]
  /** Whether it is named as the neighbour on the left, or else on the right. */
  readonly left: boolean
  /** The name of a root type, or the id of a nested one. */
  readonly parent: string | readonly [client: number, clock: number]
  /** The key, in a map. */
  readonly sub: string | null
  /** Some of the items further out on that side, the nearest first. */
  readonly beyond: readonly Span[]
}

export interface Update {
  readonly structs: readonly (Y.Item | Y.GC)[]
  readonly deletes: readonly Span[]
  readonly anchors: readonly Anchor[]
}

/** The data of a delta. */
export type Stored = readonly [update: Uint8Array, anchors: readonly Anchor[]]

/** No document comes near it, and sums of clocks stay exact below it. */
const LAST_CLOCK = 2 ** 48

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0
const isCounts = (value: unknown, length: number): boolean =>
  Array.isArray(value) && value.length === length && value.every(isCount)
const isSpan = (span: Span): boolean => isCounts(span, 3) && span[2] > 0 && span[1] + span[2] < LAST_CLOCK

function isAnchor({ id, left, parent, sub, beyond }: Anchor): boolean {
  const placed = (typeof parent === 'string' || isCounts(parent, 2)) && (sub === null || typeof sub === 'string')
  return isCounts(id, 2) && typeof left === 'boolean' && placed && beyond.every(isSpan)
}

export function readUpdate(bytes: Uint8Array, anchors: readonly Anchor[] = []): Update {
  const { structs, ds } = Y.decodeUpdate(bytes)
  const deletes = [...ds.clients].flatMap(([client, runs]) => runs.map(({ clock, len }): Span => [client, clock, len]))
  return { structs: structs.filter((struct) => !(struct instanceof Y.Skip)) as Update['structs'], deletes, anchors }
}

/** Undefined for anything that is not a sound update, since any writer can append anything. */
export function readStored(data: unknown): Update | undefined {
  try {
    const [bytes, anchors] = data as Stored
    if (!(bytes instanceof Uint8Array) || !anchors.every(isAnchor)) return undefined
    const update = readUpdate(bytes, anchors)
    const spans = update.structs.map(({ id, length }): Span => [id.client, id.clock, length])
    return spans.every(isSpan) && update.deletes.every(isSpan) ? update : undefined
  } catch {
    return undefined
  }
}

/** An update of the first version. `clients` has each client's structs in order, with no gap between them. */
export function writeUpdate(clients: readonly (readonly Y.AbstractStruct[])[], deletes: readonly Span[]): Uint8Array {
  const encoder = new Y.UpdateEncoderV1()
  const lists = clients.filter(({ length }) => length > 0).sort((a, b) => b[0]!.id.client - a[0]!.id.client)
  encoder.writeLen(lists.length)
  for (const structs of lists) {
    encoder.writeLen(structs.length)
    encoder.writeClient(structs[0]!.id.client)
    encoder.writeLen(structs[0]!.id.clock)
    for (const struct of structs) (struct as Y.Item).write(encoder, 0)
  }
  const deleted = byClient(united(deletes), ([client]) => client)
  encoder.writeLen(deleted.size)
  for (const [client, spans] of deleted) {
    encoder.writeClient(client)
    encoder.writeLen(spans.length)
    for (const [, clock, length] of spans) {
      encoder.writeLen(clock)
      encoder.writeLen(length)
    }
  }
  return encoder.toUint8Array()
}

/** One update that holds these, which one document has made in this order. */
export function joinUpdates(updates: readonly Update[]): Uint8Array {
  const lists = [
    ...byClient(
      updates.flatMap(({ structs }) => structs),
      ({ id }) => id.client,
    ).values(),
  ]
  const skipping = lists.map((structs) =>
    structs.flatMap((struct, at) => {
      const end = at === 0 ? struct.id.clock : endOf(structs[at - 1]!)
      return end < struct.id.clock
        ? [new Y.Skip(Y.createID(struct.id.client, end), struct.id.clock - end), struct]
        : struct
    }),
  )
  return writeUpdate(
    skipping,
    updates.flatMap(({ deletes }) => deletes),
  )
}

export function endOf({ id, length }: Y.AbstractStruct): number {
  return id.clock + length
}

export function byClient<Item>(items: readonly Item[], clientOf: (item: Item) => number): Map<number, Item[]> {
  const lists = new Map<number, Item[]>()
  for (const item of items) if (!lists.get(clientOf(item))?.push(item)) lists.set(clientOf(item), [item])
  return lists
}

function united(spans: readonly Span[]): Span[] {
  const all: Span[] = []
  for (const span of spans.toSorted((a, b) => b[0] - a[0] || a[1] - b[1])) {
    const last = all.at(-1)
    if (last?.[0] !== span[0] || last[1] + last[2] < span[1]) all.push(span)
    else all[all.length - 1] = [last[0], last[1], Math.max(last[2], span[1] + span[2] - last[1])]
  }
  return all
}
