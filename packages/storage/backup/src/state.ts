import type { AbortOptions, Change, Datastore, DatastoreReader } from '@hashloom/interface'

/** In the source, and so in its copies: a random name, by which a copy knows its source. */
const ID = 'backup/id'
/** In a copy alone. */
export const STATE = 'backup/state'

export interface CopyState {
  readonly source: string
  /** A sum over the rows as they were left, which shows whether anything has written since. Absent until there are all. */
  readonly sum?: string | undefined
}

export async function sourceId(datastore: Datastore, options?: AbortOptions): Promise<string> {
  for (;;) {
    const known = await datastore.get(ID, options)
    if (known !== undefined) return new TextDecoder().decode(known)
    const changes = [{ key: ID, value: new TextEncoder().encode(crypto.randomUUID()) }]
    await datastore.commit({ conditions: [{ key: ID, value: undefined }], changes }, options)
  }
}

export function stateChange(state: CopyState | undefined): Change {
  return { key: STATE, value: state && new TextEncoder().encode(JSON.stringify(state)) }
}

export async function readState(datastore: DatastoreReader, options?: AbortOptions): Promise<CopyState | undefined> {
  const bytes = await datastore.get(STATE, options)
  return bytes && JSON.parse(new TextDecoder().decode(bytes))
}
