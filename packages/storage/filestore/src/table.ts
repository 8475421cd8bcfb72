import type { AbortOptions, Change, DatastoreReader } from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import { base32upper } from 'multiformats/bases/base32'
import type { CID } from 'multiformats/cid'

/** Where the bytes of a raw block lie outside the repository. */
export interface Reference {
  /** The block, as a raw CID. */
  readonly cid: CID
  /** A URL, or a path below the root with `/` between its names. */
  readonly source: string
  /** The position of the block's first byte in the source. */
  readonly offset: number
  /** The length of the block. */
  readonly size: number
}

export const RAW = 0x55
const TABLE = 'filestore/blocks/'

function prefixOf(cid: CID): string {
  return `${TABLE}${base32upper.baseEncode(cid.multihash.bytes)}/`
}

/** Each source of a block has its own key, so that a file stays readable when another with the same chunk goes. */
function keyOf({ cid, source }: Reference): string {
  // As JSON, a name that is not UTF-8 is well-formed text.
  return prefixOf(cid) + JSON.stringify(source)
}

export function record(reference: Reference): Change {
  return { key: keyOf(reference), value: Buffer.from(JSON.stringify([reference.offset, reference.size])) }
}

export function erase(reference: Reference): Change {
  return { key: keyOf(reference), value: undefined }
}

/** The references of one block, or else all, block by block. Only a raw CID has any, so no link depends on a source. */
export async function* references(
  datastore: DatastoreReader,
  cid: CID | undefined,
  options?: AbortOptions,
): AsyncGenerator<Reference, void> {
  if (cid !== undefined && cid.code !== RAW) return
  for await (const { key, value } of datastore.range({ prefix: cid ? prefixOf(cid) : TABLE }, options)) {
    const split = key.indexOf('/', TABLE.length)
    const [offset, size] = JSON.parse(new TextDecoder().decode(value))
    yield {
      cid: cid ?? listedCid(base32upper.baseDecode(key.slice(TABLE.length, split))),
      source: JSON.parse(key.slice(split + 1)),
      offset,
      size,
    }
  }
}

export async function firstReference(...call: Parameters<typeof references>): Promise<Reference | undefined> {
  for await (const reference of references(...call)) return reference
  return undefined
}

/** The references of each block in turn. */
export async function* byBlock(
  datastore: DatastoreReader,
  options?: AbortOptions,
): AsyncGenerator<[Reference, ...Reference[]], void> {
  let group: [Reference, ...Reference[]] | undefined
  for await (const reference of references(datastore, undefined, options)) {
    if (group?.[0].cid.equals(reference.cid)) group.push(reference)
    else {
      if (group !== undefined) yield group
      group = [reference]
    }
  }
  if (group !== undefined) yield group
}
