import { createHash } from 'node:crypto'
import { type AbortOptions, type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import pg from 'pg'

/** Runs one statement, in which `@` stands for the schema. A read that is aborted is no longer waited for. */
export type Query = <Row>(sql: string, values?: readonly unknown[], options?: AbortOptions) => Promise<Row[]>

/** A connection that is one caller's until its release. */
export interface Transaction {
  readonly query: Query
  /** Rolls back whatever has not been committed. */
  release(): void
}

/** By SQLSTATE, or by its class. */
const CODES: Readonly<Record<string, ErrorCode>> = {
  '08': 'ERR_UNREACHABLE',
  '25006': 'ERR_DENIED',
  '28': 'ERR_DENIED',
  '3D': 'ERR_INVALID',
  '42501': 'ERR_DENIED',
  '53100': 'ERR_DISK_FULL',
  '53': 'ERR_UNAVAILABLE',
  '57': 'ERR_UNAVAILABLE',
  HL001: 'ERR_UNAVAILABLE',
}
const DEADLOCK = '40P01'
const ignore = (): void => {}

/** The connections to PostgreSQL. One that breaks fails its statement, and is replaced for the next. */
export class Server {
  readonly schema: string
  readonly settings: pg.ClientConfig
  readonly #statements: pg.Pool
  /** Apart and without a limit, so that a caller who holds one can never be waiting for another. */
  readonly #transactions: pg.Pool
  readonly #open = new Set<Transaction>()
  readonly #prepared = new Map<string, { readonly name: string; readonly text: string }>()
  #closed = false

  constructor(url: string, schema: string, connections: number) {
    this.schema = schema
    this.settings = {
      connectionString: url,
      fallback_application_name: 'hashloom',
      connectionTimeoutMillis: 30_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    }
    const pool = (max: number): pg.Pool =>
      new pg.Pool({ ...this.settings, max, allowExitOnIdle: true })
        .on('error', ignore)
        .on('connect', (client) => client.on('error', ignore))
    this.#statements = pool(connections)
    this.#transactions = pool(Number.POSITIVE_INFINITY)
  }

  checkOpen(): void {
    if (this.#closed) throw new HashloomError('ERR_CLOSED', 'the repository is closed')
  }

  readonly query: Query = (sql, values, options) => this.#run(this.#statements, sql, values, options)

  /** As `query`, but it is waited for to its end, so that what it did is known before a lease is released. */
  async write<Row>(sql: string, values: readonly unknown[], options?: AbortOptions): Promise<Row[]> {
    for (;;) {
      options?.signal?.throwIfAborted()
      try {
        return await this.query<Row>(sql, values)
      } catch (error) {
        if (((error as Error).cause as pg.DatabaseError | undefined)?.code !== DEADLOCK) throw error
      }
    }
  }

  /** `begin` is the statement that starts it. */
  async transaction(begin: string): Promise<Transaction> {
    this.checkOpen()
    const client = await this.#transactions.connect().catch((error) => Promise.reject(explain(error)))
    const transaction: Transaction = {
      query: async (sql, values, options) => {
        if (!this.#open.has(transaction)) throw new HashloomError('ERR_CLOSED', 'the snapshot has been released')
        return this.#run(client, sql, values, options)
      },
      release: () => {
        if (!this.#open.delete(transaction)) return
        client.query('ROLLBACK').then(
          () => client.release(),
          (error) => client.release(error),
        )
      },
    }
    this.#open.add(transaction)
    try {
      await transaction.query(begin)
      return transaction
    } catch (error) {
      transaction.release()
      throw error
    }
  }

  async close(): Promise<void> {
    this.#closed = true
    for (const transaction of this.#open) transaction.release()
    await Promise.all([this.#statements.end(), this.#transactions.end()])
  }

  async #run<Row>(
    on: pg.Pool | pg.PoolClient,
    sql: string,
    values: readonly unknown[] | undefined,
    { signal }: AbortOptions = {},
  ): Promise<Row[]> {
    this.checkOpen()
    signal?.throwIfAborted()
    const { name, text } = this.#statement(sql)
    // With no values it may be several statements, which cannot be prepared.
    const sent = on.query(values === undefined ? { text } : { name, text, values: [...values] })
    const answer = sent.then(
      ({ rows }) => rows as Row[],
      (error) => Promise.reject(explain(error)),
    )
    return untilAborted(answer, signal)
  }

  #statement(sql: string): { readonly name: string; readonly text: string } {
    if (!this.#prepared.has(sql)) {
      const name = createHash('sha256').update(sql).digest('hex').slice(0, 16)
      this.#prepared.set(sql, { name, text: sql.replaceAll('@', `"${this.schema}"`) })
    }
    return this.#prepared.get(sql)!
  }
}

/** The message never has the URL, which may hold a password. */
function explain(cause: unknown): HashloomError {
  if (!(cause instanceof pg.DatabaseError)) {
    const reason = messageOf((cause as AggregateError).errors?.[0] ?? cause)
    return new HashloomError('ERR_UNREACHABLE', `cannot reach PostgreSQL: ${reason}`, { cause })
  }
  const { code = '', message } = cause
  return new HashloomError(CODES[code] ?? CODES[code.slice(0, 2)] ?? 'ERR_IO', `PostgreSQL: ${message}`, { cause })
}
