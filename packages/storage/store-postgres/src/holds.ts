import { randomUUID } from 'node:crypto'
import type { Server } from './server.ts'

/** The first arguments of each function that writes blocks: the lease if there is one, its owner, and its time. */
export type HoldArguments = readonly [lease: string | null, owner: string, time: string]

/** A lease as the server knows it. Its row is made by its first write. */
export interface Hold {
  /** Throws if the lease has ended. */
  use(): HoldArguments
  end(): Promise<void>
}

/** This process's leases, which it keeps alive by a heartbeat. Only the server's clock says when one has run out. */
export class Holds {
  readonly owner: string = randomUUID()
  /** For a write that holds nothing beyond itself. */
  readonly none: HoldArguments
  readonly #server: Server
  readonly #time: string
  readonly #used = new Set<string>()
  readonly #lost = new Set<string>()
  readonly #heartbeat: NodeJS.Timeout
  #renewing = false

  constructor(server: Server, leaseTime: number) {
    this.#server = server
    this.#time = `${leaseTime} milliseconds`
    this.none = [null, this.owner, this.#time]
    this.#heartbeat = setInterval(() => this.#renew(), leaseTime / 4).unref()
  }

  /** The leases that a collection is known to have ended, and whose users still go on. */
  get lost(): string[] {
    return [...this.#lost]
  }

  open(ended: () => Error): Hold {
    const id = randomUUID()
    let over = false
    return {
      use: () => {
        if (over) throw ended()
        this.#used.add(id)
        return [id, this.owner, this.#time]
      },
      end: async () => {
        over = true
        this.#lost.delete(id)
        // A row that stays behind runs out by itself.
        if (this.#used.delete(id)) await this.#forget([id]).catch(() => {})
      },
    }
  }

  async noteLost(ids: readonly string[]): Promise<void> {
    for (const id of ids) if (this.#used.has(id)) this.#lost.add(id)
    await this.#forget(ids.filter((id) => !this.#used.has(id)))
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat)
    const ids = [...this.#used]
    this.#used.clear()
    if (ids.length > 0) await this.#forget(ids).catch(() => {})
  }

  #forget(ids: readonly string[]): Promise<unknown> {
    // No flush is waited for: if a crash brings the row back, garbage only waits a little longer.
    const sql = `WITH gone AS (DELETE FROM @.leases WHERE id = ANY ($1)) SELECT set_config('synchronous_commit', 'off', true)`
    return this.#server.write(sql, [ids])
  }

  #renew(): void {
    if (this.#used.size === 0 || this.#renewing) return
    this.#renewing = true
    // The next beat tries again, and a lease that has been ended meanwhile is found out by the next write.
    this.#server
      .write('SELECT @.renew($1, $2)', [[...this.#used], this.#time])
      .catch(() => {})
      .finally(() => (this.#renewing = false))
  }
}
