import { type AbortOptions, type Change, type DatastoreReader, HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'

/** What one record of the table keeps from collection. */
export interface Kept {
  /** These blocks alone. */
  readonly direct?: readonly CID[] | undefined
  /** These blocks and all that they link to, as far as it is stored. */
  readonly recursive?: readonly CID[] | undefined
}

/** One record of the table of what is kept, as `keep` has set it. */
export interface KeptRecord {
  /** Who keeps the blocks, such as `pins`, `mfs` or a database's address. */
  readonly owner: string
  /** What tells this record from the owner's others. */
  readonly name: string
  /** Blocks that are kept alone. */
  readonly direct: CID[]
  /** Blocks that are kept with all that they link to. */
  readonly recursive: CID[]
}

const TABLE = 'keep/'
const DIRECT = 0
const RECURSIVE = 1

function recordKey(owner: string, name: string): string {
  if (owner.includes('\0')) throw new HashloomError('ERR_INVALID', `the owner ${JSON.stringify(owner)} holds a NUL`)
  return `${TABLE}${owner}\0${name}`
}

/**
 * The change that sets the record `name` of `owner`. Collection and export read only this table, so put it in the
 * commit that starts to depend on the blocks. They must be in that commit, or leased, or kept already.
 */
export function keep(owner: string, name: string, { direct = [], recursive = [] }: Kept): Change {
  const size = (cids: readonly CID[]): number => cids.reduce((sum, cid) => sum + 1 + cid.bytes.length, 0)
  const value = new Uint8Array(size(direct) + size(recursive))
  let offset = 0
  const write = (kind: number, cid: CID): void => {
    value[offset] = kind
    value.set(cid.bytes, offset + 1)
    offset += 1 + cid.bytes.length
  }
  for (const cid of direct) write(DIRECT, cid)
  for (const cid of recursive) write(RECURSIVE, cid)
  return { key: recordKey(owner, name), value }
}

/** The owner that holds content, by its CID, from when it is added to a database until an entry links to it. */
export function addedTo(address: string): string {
  return `${address}/added`
}

/** The change that removes a record. */
export function unkeep(owner: string, name: string): Change {
  return { key: recordKey(owner, name), value: undefined }
}

/** The records of one owner, or of all, ordered by owner and name. */
export async function* keptRecords(
  datastore: DatastoreReader,
  { owner, signal }: { readonly owner?: string | undefined } & AbortOptions = {},
): AsyncGenerator<KeptRecord> {
  const prefix = owner === undefined ? TABLE : recordKey(owner, '')
  for await (const { key, value } of datastore.range({ prefix }, { signal })) yield decodeRecord(key, value)
}

/** The record that a change sets, if it sets one. */
export function recordOf({ key, value }: Change): KeptRecord | undefined {
  return value !== undefined && key.startsWith(TABLE) ? decodeRecord(key, value) : undefined
}

function decodeRecord(key: string, value: Uint8Array): KeptRecord {
  const split = key.indexOf('\0')
  const record: KeptRecord = {
    owner: key.slice(TABLE.length, split),
    name: key.slice(split + 1),
    direct: [],
    recursive: [],
  }
  try {
    for (let rest = value; rest.length > 0; ) {
      const [cid, remainder] = CID.decodeFirst(rest.subarray(1))
      record[rest[0] === DIRECT ? 'direct' : 'recursive'].push(cid)
      rest = remainder
    }
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `the list of blocks that ${record.owner} keeps is damaged`, { cause })
  }
  return record
}
