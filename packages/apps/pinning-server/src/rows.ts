import type { Change, Condition, DatastoreReader, KeyRange, Repository } from '@hashloom/interface'

/** The owner of the records that keep pinned content. */
export const OWNER = 'pinning'

export const KEYS = {
  accounts: 'pinning/accounts/',
  /** By the hash of a token. */
  tokens: 'pinning/tokens/',
  /** By account, and then by time. */
  requests: 'pinning/requests/',
  /** Likewise, for those that are not finished. */
  queue: 'pinning/queue/',
} as const

export interface AccountRow {
  readonly quota?: number | undefined
  readonly maxPins?: number | undefined
  readonly bytes: number
  readonly pins: number
  /** When its newest request was made. Pages are cut by time, so no two requests have the same. */
  readonly last: number
}

export interface Pin {
  readonly cid: string
  readonly name?: string | undefined
  readonly origins?: readonly string[] | undefined
  readonly meta?: Readonly<Record<string, string>> | undefined
}

export interface RequestRow {
  readonly id: string
  readonly created: number
  readonly status: 'queued' | 'pinning' | 'pinned' | 'failed'
  readonly pin: Pin
  /** What it keeps: its own content or, until that is here, that of the request that it has replaced. */
  readonly held?: { readonly cid: string; readonly bytes: number } | undefined
  readonly details?: string | undefined
}

/** Whoever works on a request changes this at every heartbeat. */
export interface QueueRow {
  readonly beat?: string | undefined
}

export function placeOf(account: string, created: number): string {
  return `${account}/${String(created).padStart(15, '0')}`
}

export function encode(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value))
}

export function decode<Value>(bytes: Uint8Array): Value {
  return JSON.parse(new TextDecoder().decode(bytes))
}

export async function* rows<Value>(datastore: DatastoreReader, range: KeyRange): AsyncGenerator<[string, Value]> {
  for await (const { key, value } of datastore.range(range))
    yield [key.slice(range.prefix?.length), decode<Value>(value)]
}

export interface Edit {
  /** The edit lands only if this row is still as it was read. */
  get<Value>(key: string): Promise<Value | undefined>
  /** Undefined deletes the row. */
  set(key: string, value: unknown): void
  readonly changes: Change[]
}

/** Commits what `work` does at once. It runs again if a row that it read has changed. */
export async function edit<Result>(repository: Repository, work: (edit: Edit) => Promise<Result>): Promise<Result> {
  for (;;) {
    const conditions: Condition[] = []
    const changes: Change[] = []
    const result = await work({
      changes,
      async get<Value>(key: string) {
        const value = await repository.datastore.get(key)
        conditions.push({ key, value })
        return value && decode<Value>(value)
      },
      set: (key, value) => void changes.push({ key, value: value === undefined ? undefined : encode(value) }),
    })
    if (changes.length === 0 || (await repository.commit({ conditions, changes }))) return result
  }
}
