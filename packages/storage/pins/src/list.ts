import { ByteSet } from '@hashloom/byte-set'
import { type AbortOptions, type DatastoreReader, HashloomError, type Repository } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { during, type FormatOptions, reach } from './reach.ts'
import { decodePin, type Pin, PREFIX } from './table.ts'

/** A block that has no pin of its own, and is kept because a recursive pin leads to it. */
export interface IndirectPin {
  /** As its parent links to it. */
  readonly cid: CID
  /** Tells it from a `Pin`. */
  readonly type: 'indirect'
  /** The first recursive pin that leads to it. */
  readonly via: CID
}

/** Which pins to list. */
export interface ListOptions extends AbortOptions {
  /** The default is direct and recursive pins. `indirect` and `all` read every pinned DAG. */
  readonly type?: 'direct' | 'recursive' | 'indirect' | 'all' | undefined
  /** Only pins whose name contains this. */
  readonly name?: string | undefined
}

export async function* storedPins(
  datastore: DatastoreReader,
  type: Pin['type'],
  { signal }: AbortOptions,
): AsyncGenerator<Pin, void> {
  const pace = createPacer()
  for await (const { key, value } of datastore.range({ prefix: PREFIX }, { signal })) {
    await pace()
    const pin = decodePin(key, value)
    if (pin.type === type) yield pin
  }
}

/** Recursive pins, then direct ones, then the blocks that only a recursive pin keeps. */
export async function* listPins(
  { datastore, blocks }: Repository,
  options: ListOptions & FormatOptions,
): AsyncGenerator<Pin | IndirectPin, void> {
  const { type, name = '' } = options
  if (type !== undefined && !['direct', 'recursive', 'indirect', 'all'].includes(type)) {
    throw new HashloomError('ERR_INVALID', `invalid type '${type}', must be one of {direct, indirect, recursive, all}`)
  }
  // Indirect pins have no names.
  const indirect = (type === 'indirect' || type === 'all') && name === ''
  const snapshot = await datastore.snapshot(options)
  try {
    const listed = new ByteSet()
    for (const each of ['recursive', 'direct'] as const) {
      const wanted = type === undefined || type === 'all' || type === each
      if (!wanted && !indirect) continue
      for await (const pin of storedPins(snapshot, each, options)) {
        if (indirect) listed.add(pin.cid.bytes)
        if (wanted && pin.name.includes(name)) yield pin
      }
    }
    if (!indirect) return
    const seen = new ByteSet()
    for await (const { cid: via } of storedPins(snapshot, 'recursive', options)) {
      for await (const { cid, leaves, fault } of reach(blocks, [via], { ...options, seen })) {
        if (fault !== undefined) throw during(`cannot list what ${via} pins`, fault)
        for (const found of [cid, ...leaves]) if (listed.add(found.bytes)) yield { cid: found, type: 'indirect', via }
      }
    }
  } finally {
    snapshot.release()
  }
}
