// How operations lie in the tree of a snapshot. Nothing here does I/O.
import { decodeValue, encodeValue, valueLinks } from '@hashloom/cbor'
import { cidToHash, hashToCid } from '@hashloom/entry'
import { HashloomError, type Operation, type Stamped, type StoreType } from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { orderOf } from '@hashloom/log/stored'
import { checkKey } from '@hashloom/repository'
import type { Edit, Item } from '@hashloom/tree'
import { sha256 } from '@noble/hashes/sha2.js'
import { CID } from 'multiformats/cid'
import { create as createDigest } from 'multiformats/hashes/digest'
import { concat } from 'uint8arrays/concat'

/** The first byte of a row's key. */
export const KIND = {
  /** Then a key: the operations on it. */
  keyed: 'k',
  /** Then an order: an entry's operations that have no key. */
  loose: 'o',
  /** Then an order: an entry that touches several keys, and that its type cannot split. */
  whole: 'w',
} as const

/** A longer key is cut here, and followed by its hash. */
export const LONGEST_KEY = 1024

/** A row, and an operation that several were merged into, may be larger than a block: the tree cuts them into pieces. */
export const UNBOUNDED: { readonly maxSize: number } = { maxSize: Number.POSITIVE_INFINITY }

const encoder = new TextEncoder()

export function bytesOf(text: string): Uint8Array {
  return encoder.encode(text)
}

/** The key of the row that holds the operations on `key`. */
export function keyedRow(key: string): Uint8Array {
  const bytes = bytesOf(KIND.keyed + key)
  return bytes.length <= LONGEST_KEY ? bytes : concat([bytes.subarray(0, LONGEST_KEY), sha256(bytes)])
}

/** The key of the row that holds those operations of the entry with this order that have no key. */
export function looseRow(order: string): Uint8Array {
  return bytesOf(KIND.loose + order)
}

/** The keys that an operation touches, or undefined if the type does not understand it. */
export function keysOf(type: StoreType, operation: Operation): readonly string[] | undefined {
  try {
    const effect = type.effect(operation)
    for (const key of effect?.keys ?? []) checkKey(key)
    return effect && [...new Set(effect.keys)]
  } catch {
    return undefined
  }
}

/** The key under which an operation is reduced, if there is one. */
export function groupOf(type: StoreType, stamped: Stamped, keys: readonly string[]): string | undefined {
  return keys.length === 0 ? type.compaction?.keyOf?.(stamped) : keys.length === 1 ? keys[0] : undefined
}

export function rowOf(type: StoreType, stamped: Stamped, keys: readonly string[]): Uint8Array {
  const group = groupOf(type, stamped, keys)
  if (group !== undefined) return keyedRow(group)
  return keys.length > 1 ? bytesOf(KIND.whole + stamped.order) : looseRow(stamped.order)
}

export function oldestFirst(a: Pick<Stamped, 'order' | 'part'>, b: Pick<Stamped, 'order' | 'part'>): number {
  return a.order === b.order ? (a.part ?? 0) - (b.part ?? 0) : a.order < b.order ? -1 : 1
}

/** Those of a row's operations that still matter, oldest first. */
export function reduceRow(type: StoreType, row: Uint8Array, operations: readonly Stamped[]): readonly Stamped[] {
  const sorted = operations.toSorted(oldestFirst)
  if (row[0] !== KIND.keyed.charCodeAt(0) || sorted.length === 0) return sorted
  const kept = type.compaction?.reduce(sorted) ?? sorted
  // What a type cannot read back would be lost for good, once a seal had dropped the entries.
  for (const each of kept) {
    if (each.operation === sorted.at(-1)!.operation || fits(type, row, each)) continue
    throw new HashloomError('ERR_INVALID', `reduce of the type ${type.type} gave an operation that is not on its key`)
  }
  return kept.toSorted(oldestFirst)
}

function fits(type: StoreType, row: Uint8Array, stamped: Stamped): boolean {
  const keys = keysOf(type, stamped.operation)
  const own = keys && rowOf(type, stamped, keys)
  return own?.length === row.length && own.every((byte, index) => byte === row[index])
}

type Packed = [
  time: number,
  writer: Uint8Array,
  author: Uint8Array | string,
  hash: Uint8Array,
  digest: Uint8Array,
  operation: Uint8Array,
  part?: number,
]

const isHex = (text: string): boolean => /^(?:[0-9a-f]{2})+$/.test(text)

function pack({ time, writer, author, hash, digest, operation: { op, key, value }, part }: Stamped): Packed {
  // As bytes of its own, since an operation may be nested as deeply as any value can be.
  const operation = encodeValue({ op, key, value }, UNBOUNDED)
  const id = isHex(author) ? fromHex(author)! : author
  const packed: Packed = [time, fromHex(writer)!, id, hashToCid(hash).multihash.digest, fromHex(digest)!, operation]
  if (part !== undefined) packed.push(part)
  return packed
}

/** An inline CID is its own content, which an encrypted tree would show. A huge one names nothing, and would burst a node. */
export function namesBlock({ multihash, bytes }: CID): boolean {
  return multihash.code !== 0 && bytes.length <= 256
}

/** The edit that makes a row hold these operations. With `links`, the tree links to all that they link to. */
export function editOf(key: Uint8Array, operations: readonly Stamped[], links: boolean): Edit {
  if (operations.length === 0) return { key }
  const linked = links ? operations.flatMap(({ operation }) => valueLinks(operation)) : []
  const distinct = linked.length > 1 ? [...new Map(linked.map((cid) => [String(cid), cid])).values()] : linked
  return { key, value: encodeValue(operations.map(pack), UNBOUNDED), links: distinct.filter(namesBlock) }
}

const isBytes = (value: unknown, length: number): boolean => value instanceof Uint8Array && value.length === length
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0

function unpack(packed: unknown): Stamped | undefined {
  const [time, key, id, multihash, digest, bytes, part] = (Array.isArray(packed) ? packed : []) as Packed
  const sound = isCount(time) && isBytes(key, 33) && isBytes(multihash, 32) && isBytes(digest, 32)
  if (!sound || !(bytes instanceof Uint8Array) || (part !== undefined && !isCount(part))) return undefined
  const author = id instanceof Uint8Array ? toHex(id) : id
  const operation = decodeValue(bytes) as Operation | null
  if (typeof author !== 'string' || typeof operation?.op !== 'string') return undefined
  const [writer, hash] = [toHex(key), cidToHash(CID.createV1(0x71, createDigest(0x12, multihash)))]
  const order = orderOf({ clock: { id: writer, time }, hash })
  const stamped = { hash, order, operation, digest: toHex(digest), author, writer, time }
  return part === undefined ? stamped : { ...stamped, part }
}

/** The operations in a row. A signer can claim anything, so each must be one that the type takes, and be in its place. */
export function operationsIn(type: StoreType, item: Item | undefined): Stamped[] {
  if (item === undefined) return []
  const list = decodeValue(item.value, { name: 'a row of a snapshot' })
  const operations = Array.isArray(list) ? list.map(unpack) : []
  const sound = (each: Stamped | undefined, index: number): boolean =>
    each !== undefined && fits(type, item.key, each) && (index === 0 || oldestFirst(operations[index - 1]!, each) < 0)
  if (operations.length > 0 && operations.every(sound)) return operations as Stamped[]
  throw new HashloomError('ERR_CORRUPT', `a snapshot holds a row that is not one of a ${type.type} database`)
}
