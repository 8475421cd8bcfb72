import { decodeValue, encodeValue } from '@hashloom/cbor'
import { type Datastore, HashloomError } from '@hashloom/interface'

/** How much of a quota each kind of bytes may fill. */
export const SHARE = {
  /** The rest is for entries, so that attachments cannot keep a removal from arriving. */
  content: 0.9,
  entries: 1,
  /** A snapshot comes before the history that it replaces can go, and is the way back under a quota. */
  snapshot: 2,
} as const

/** What is remembered of a database between runs. */
export interface Terms {
  /** Null is no limit, whatever the node's is. */
  readonly quota?: number | null
  readonly owner?: string
}

/** A moment at which all linked content was here. */
export interface Checkpoint {
  readonly cursor: string
  readonly bytes: number | null
}

export const ROWS = 'keeping/'

export async function readRow<Row>(
  datastore: Datastore,
  address: string,
  name: 'terms' | 'whole',
): Promise<Row | undefined> {
  const bytes = await datastore.get(`${ROWS}${address} ${name}`)
  return bytes && (decodeValue(bytes) as Row)
}

export async function writeRow(
  datastore: Datastore,
  address: string,
  name: 'terms' | 'whole',
  row: Terms | Checkpoint,
): Promise<void> {
  await datastore.commit({ changes: [{ key: `${ROWS}${address} ${name}`, value: encodeValue(row) }] })
}

export function checkQuota(quota: unknown): void {
  if (quota === undefined || (typeof quota === 'number' && quota >= 0)) return
  throw new HashloomError('ERR_INVALID', `a quota is a number of bytes, not ${JSON.stringify(quota)}`)
}

/** The bytes of one database. It adds up what comes, and measures again only before it refuses or after a compaction. */
export class Account {
  quota: number
  /** Undefined until it is measured. */
  bytes: number | undefined
  /** Promised to files that are being fetched. */
  reserved = 0
  /** Hear that there may be room again, or with an error that something was refused. */
  readonly listeners: Set<(refusal?: HashloomError) => void> = new Set()
  /** Set by a keeper: looks whether the database has been compacted. */
  refresh: (() => Promise<void>) | undefined
  readonly #measure: () => Promise<number>
  #measuring: Promise<number> | undefined
  /** All that was ever taken. */
  #taken = 0
  #forgotten = 0
  #restUntil = 0

  constructor(quota: number, bytes: number | undefined, measure: () => Promise<number>) {
    this.quota = quota
    this.bytes = bytes
    this.#measure = measure
  }

  async used(): Promise<number> {
    await this.refresh?.()
    return this.bytes ?? this.#remeasure()
  }

  /** Whether the content that `refusal` turned away might fit now. */
  hasRoomFor(refusal: unknown): boolean {
    const { size } = refusal as { size: number }
    return (this.bytes ?? 0) + this.reserved + size <= this.quota * SHARE.content
  }

  /** Counts `size` more bytes, or with `reserve` sets them aside. Rejects with ERR_QUOTA if they do not fit. */
  async take(size: number, share: number, reserve = false): Promise<void> {
    const fits = (): boolean =>
      this.bytes !== undefined && this.bytes + (reserve ? this.reserved : 0) + size <= this.quota * share
    if (this.quota !== Number.POSITIVE_INFINITY && !fits()) {
      if (this.bytes === undefined || performance.now() >= this.#restUntil || this.#measuring) await this.#remeasure()
      if (!fits()) throw this.#refusal(size, share)
    }
    if (reserve) this.reserved += size
    else this.add(size)
  }

  add(size: number): void {
    this.#taken += size
    if (this.bytes !== undefined) this.bytes += size
  }

  /** The database has dropped its history, or has been made again. */
  forget(): void {
    this.#forgotten++
    this.bytes = undefined
  }

  tell(refusal?: HashloomError): void {
    for (const listener of [...this.listeners]) listener(refusal)
  }

  #refusal(size: number, share: number): HashloomError {
    const spared = share < 1 ? ', of which the last tenth is for entries' : ''
    const standing = `${this.bytes} bytes are used and ${size} more do not fit in the quota of ${this.quota}${spared}`
    const error = new HashloomError('ERR_QUOTA', `${standing}; delete and compact, or ask for more`)
    if (share >= 1) this.tell(error)
    return Object.assign(error, { size })
  }

  #remeasure(): Promise<number> {
    this.#measuring ??= this.#measureUntilSettled().finally(() => {
      this.#measuring = undefined
    })
    return this.#measuring
  }

  async #measureUntilSettled(): Promise<number> {
    for (;;) {
      const [started, taken, forgotten] = [performance.now(), this.#taken, this.#forgotten]
      const measured = await this.#measure()
      if (forgotten !== this.#forgotten) continue
      // The measure may have seen what came meanwhile, or not. The running sum says which is nearer.
      const meanwhile = this.#taken - taken
      this.bytes = Math.max(measured, Math.min(measured + meanwhile, this.bytes ?? Number.POSITIVE_INFINITY))
      // Measuring reads the whole database, so a member who keeps on trying gets a tenth of the time for it at most.
      if (meanwhile === 0) this.#restUntil = performance.now() + 9 * (performance.now() - started)
      return this.bytes
    }
  }
}
