import type { AbortOptions, Change, DatastoreReader } from '@hashloom/interface'
import { CATALOG } from './storage/layout.ts'
import { pack, unpack } from './storage/records.ts'

export interface DatabaseInfo {
  readonly address: string
  readonly name: string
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
  return { key: CATALOG + record.address, value: pack(record) }
}

export async function catalogRecord(datastore: DatastoreReader, address: string): Promise<CatalogRecord | undefined> {
  const bytes = await datastore.get(CATALOG + address)
  return bytes && unpack<CatalogRecord>(bytes)
}

export async function catalogRecords(datastore: DatastoreReader, options?: AbortOptions): Promise<CatalogRecord[]> {
  const records: CatalogRecord[] = []
  for await (const { value } of datastore.range({ prefix: CATALOG }, options)) records.push(unpack(value))
  return records
}
