import { decodeValue } from '@hashloom/cbor'
import { decodeBlock } from '@hashloom/dag'
import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { OWN_SLOTS } from './fields.ts'

export const TYPE = 'hashloom/search-log'
export const VERSION = 1
export const FANOUT = 16
export const MAX_BUCKET_SIZE = 4096
const DAG_CBOR = 0x71

/** An element as DAG-CBOR, or, if it is large, a link to a raw block of those bytes. */
export type Item = Uint8Array | CID

/** A small filter itself, links to the pages of a large one, or null if the field has no words here. */
export type Filter = Uint8Array | readonly CID[] | null

/** A full subtree: a bucket of items, or a list of 16 subtrees. */
export interface Subtree {
  readonly link: CID
  readonly count: number
  /** How many different words the filters hold. */
  readonly words: number
  /** By slot. Null for a subtree that is too large to have any. */
  readonly filters: readonly Filter[] | null
}

export interface RootBlock {
  readonly type: typeof TYPE
  readonly version: typeof VERSION
  readonly bucketSize: number
  readonly length: number
  readonly fields: readonly string[]
  /** For each height, a link to the list of up to 15 subtrees that have no parent yet. Higher ones are older. */
  readonly fingers: readonly (CID | null)[]
  /** The newest elements, which do not fill a bucket. */
  readonly tail: readonly Item[]
}

export function isBucketSize(size: unknown): size is number {
  return Number.isInteger(size) && (size as number) >= 1 && (size as number) <= MAX_BUCKET_SIZE
}

/** How many subtrees each finger holds: the digits of the number of buckets. So the length decides the whole shape. */
export function fingerSizes(length: number, bucketSize: number): number[] {
  const digits: number[] = []
  for (let rest = Math.floor(length / bucketSize); rest > 0; rest = Math.floor(rest / FANOUT))
    digits.push(rest % FANOUT)
  return digits
}

export function damaged(cid: CID, expected: string): HashloomError {
  return new HashloomError('ERR_CORRUPT', `the search log is damaged: block ${cid} is not ${expected}`)
}

const isLink = (value: unknown): value is CID =>
  (value as CID | null)?.bytes instanceof Uint8Array && CID.asCID(value) !== null
const isItem = (value: unknown): boolean => value instanceof Uint8Array || isLink(value)

function isList(value: unknown, length: number | undefined, test: (item: unknown, index: number) => boolean): boolean {
  return Array.isArray(value) && (length === undefined || value.length === length) && value.every(test)
}

function isFilter(value: unknown): boolean {
  return (
    value === null || ((value instanceof Uint8Array || isList(value, undefined, isLink)) && (value as []).length > 0)
  )
}

async function read(blocks: BlockReader, cid: CID, options: AbortOptions): Promise<unknown> {
  return cid.code === DAG_CBOR ? decodeBlock({ cid, bytes: await blocks.get(cid, options) }) : undefined
}

export async function readRoot(blocks: BlockReader, cid: CID, options: AbortOptions): Promise<RootBlock> {
  const root = (await read(blocks, cid, options)) as RootBlock | null | undefined
  if (root?.type !== TYPE) throw new HashloomError('ERR_INVALID', `${cid} is not a search log`)
  if (root.version !== VERSION) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      `the search log ${cid} has another format than ${VERSION}; upgrade Hashloom`,
    )
  }
  const { bucketSize, length, fields } = root
  const sizes =
    isBucketSize(bucketSize) && Number.isSafeInteger(length) && length >= 0 && fingerSizes(length, bucketSize)
  const sound =
    sizes &&
    isList(fields, undefined, (field, slot) => typeof field === 'string' && slot < OWN_SLOTS) &&
    isList(root.fingers, sizes.length, (finger, height) => (sizes[height] === 0 ? finger === null : isLink(finger))) &&
    isList(root.tail, length % bucketSize, isItem)
  if (!sound) throw damaged(cid, 'a root')
  return root
}

/** A list of `size` subtrees of `count` elements each. */
export async function readSubtrees(
  blocks: BlockReader,
  cid: CID,
  size: number,
  count: number,
  options: AbortOptions,
): Promise<Subtree[]> {
  const list = await read(blocks, cid, options)
  const isSubtree = (value: unknown): boolean => {
    const { link, count: claimed, words, filters } = (value ?? {}) as Subtree
    return (
      isLink(link) &&
      claimed === count &&
      Number.isSafeInteger(words) &&
      (filters === null || isList(filters, undefined, isFilter))
    )
  }
  if (!isList(list, size, isSubtree)) throw damaged(cid, `a list of ${size} subtrees of ${count} elements`)
  return list as Subtree[]
}

export async function readBucket(
  blocks: BlockReader,
  { link, count }: Subtree,
  options: AbortOptions,
): Promise<Item[]> {
  const items = await read(blocks, link, options)
  if (!isList(items, count, isItem)) throw damaged(link, `a bucket of ${count} elements`)
  return items as Item[]
}

/** A fresh copy of an element. */
export async function readElement(blocks: BlockReader, item: Item, options: AbortOptions): Promise<unknown> {
  return decodeElement(item instanceof Uint8Array ? item : await blocks.get(item, options))
}

export function decodeElement(bytes: Uint8Array): unknown {
  return decodeValue(bytes, { name: 'an element of the search log' })
}
