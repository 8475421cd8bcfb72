// The catalog: one row for each database in the repository, so that they can be listed without opening any.
import { decodeValue, encodeValue } from '@hashloom/entry'
import { type AbortOptions, type Change, type DatastoreReader, HashloomError } from '@hashloom/interface'

const CATALOG = 'db/list/'

/** A database as `list()` gives it. */
export interface DatabaseInfo {
  /** `/orbitdb/zdpu…` */
  readonly address: string
  /** As it was created. Several databases may have the same one. */
  readonly name: string
  /** Its store type, such as `keyvalue`. */
  readonly type: string
  /** The type of its access controller. */
  readonly access: string
}

export interface CatalogRecord extends DatabaseInfo {
  /** The databases that its access controller keeps. */
  readonly uses: readonly string[]
  /** Whether it is here only because another uses it. */
  readonly internal: boolean
}

export function catalogChange(record: CatalogRecord): Change {
  return { key: CATALOG + record.address, value: encodeValue(record) }
}

/** Followed by an address, a row by which a database whose address does not follow from its name is found. */
export function namePrefix(name: string): string {
  return `db/named/${JSON.stringify(name.slice(0, 100))}`
}

export function catalogRemovals({ address, name }: DatabaseInfo): Change[] {
  return [CATALOG, namePrefix(name)].map((prefix) => ({ key: prefix + address, value: undefined }))
}

export function ambiguous(name: string, addresses: readonly string[]): HashloomError {
  const choice = `give one of their addresses: ${addresses.join(', ')}`
  return new HashloomError('ERR_INVALID', `${addresses.length} databases are named ${JSON.stringify(name)}; ${choice}`)
}

export async function catalogRecord(datastore: DatastoreReader, address: string): Promise<CatalogRecord | undefined> {
  const bytes = await datastore.get(CATALOG + address)
  return bytes && decodeRecord(bytes)
}

export async function catalogRecords(datastore: DatastoreReader, options?: AbortOptions): Promise<CatalogRecord[]> {
  const records: CatalogRecord[] = []
  for await (const { value } of datastore.range({ prefix: CATALOG }, options)) records.push(decodeRecord(value))
  return records
}

function decodeRecord(bytes: Uint8Array): CatalogRecord {
  return decodeValue(bytes, { name: 'a row in the list of databases' }) as CatalogRecord
}
