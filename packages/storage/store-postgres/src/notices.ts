import pg from 'pg'
import type { Server } from './server.ts'

/** A process may die between its commit and its notice, so watchers are also called this often. */
const TICK_MS = 5000
const RECONNECT_MS = 500

/** Tells other processes of commits, and hears of theirs. */
export class Notices {
  readonly #server: Server
  readonly #owner: string
  readonly #listeners = new Set<{ readonly hear: () => void }>()
  #client: pg.Client | undefined
  #tick: NodeJS.Timeout | undefined
  #sending: Promise<void> | undefined
  #unsent = false

  constructor(server: Server, owner: string) {
    this.#server = server
    this.#owner = owner
  }

  /** Not in the commit itself, where NOTIFY would make all commits of the server take turns at the disk. */
  send(): void {
    this.#unsent = true
    this.#sending ??= (async () => {
      while (this.#unsent) {
        this.#unsent = false
        const sql = `SELECT set_config('synchronous_commit', 'off', true), pg_notify($1, $2)`
        await this.#server.query(sql, [this.#server.schema, this.#owner]).catch(() => {})
      }
      this.#sending = undefined
    })()
  }

  watch(hear: () => void): () => void {
    const listener = { hear }
    this.#listeners.add(listener)
    this.#tick ??= setInterval(() => this.#ring(), TICK_MS).unref()
    this.#connect()
    return () => void this.#listeners.delete(listener)
  }

  async close(): Promise<void> {
    this.#listeners.clear()
    clearInterval(this.#tick)
    await Promise.allSettled([this.#sending, this.#client?.end()])
  }

  #ring(): void {
    for (const { hear } of [...this.#listeners]) hear()
  }

  #connect(): void {
    if (this.#client !== undefined || this.#listeners.size === 0) return
    const client = new pg.Client(this.#server.settings)
    this.#client = client
    const lose = (): void => {
      if (this.#client !== client) return
      this.#client = undefined
      client.end().catch(() => {})
      setTimeout(() => this.#connect(), RECONNECT_MS).unref()
    }
    client.on('error', lose).on('notification', ({ payload }) => payload === this.#owner || this.#ring())
    // What was committed before the connection stood has gone unheard.
    client
      .connect()
      .then(() => client.query(`LISTEN "${this.#server.schema}"`))
      .then(() => this.#ring(), lose)
  }
}
