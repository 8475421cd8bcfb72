import { randomBytes } from 'node:crypto'
import { parseCid } from '@hashloom/dag/paths'
import { HashloomError, type Repository } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import { noAccount } from './accounts.ts'
import type { Query } from './input.ts'
import {
  type AccountRow,
  decode,
  type Edit,
  edit,
  KEYS,
  OWNER,
  type Pin,
  placeOf,
  type RequestRow,
  rows,
} from './rows.ts'

/** One account's requests. */
export class Requests {
  readonly #repository: Repository
  readonly #account: string

  constructor(repository: Repository, account: string) {
    this.#repository = repository
    this.#account = account
  }

  get(id: string): Promise<RequestRow> {
    return this.#find(id, async (key) => {
      const bytes = await this.#repository.datastore.get(key)
      return bytes && decode(bytes)
    })
  }

  /** Newest first. */
  async list({ before, after, limit, matches }: Query): Promise<{ count: number; results: RequestRow[] }> {
    const bound = (time: number | undefined): string | undefined =>
      time === undefined ? undefined : KEYS.requests + placeOf(this.#account, Math.max(0, time))
    const range = { prefix: `${KEYS.requests}${this.#account}/`, lt: bound(before), gt: bound(after), reverse: true }
    const results: RequestRow[] = []
    let count = 0
    for await (const [, request] of rows<RequestRow>(this.#repository.datastore, range)) {
      if (matches(request) && ++count <= limit) results.push(request)
    }
    return { count, results }
  }

  /** With `replaces`, that request goes, and its content is kept until the new one is pinned. */
  add(pin: Pin, replaces?: string): Promise<RequestRow> {
    return edit(this.#repository, async (changing) => {
      const old = replaces === undefined ? undefined : await this.#drop(replaces, changing)
      const account = await this.#accountRow(changing)
      const { quota = Number.POSITIVE_INFINITY, maxPins = Number.POSITIVE_INFINITY, bytes, pins } = account
      if (old === undefined && pins >= maxPins)
        throw new HashloomError('ERR_QUOTA', `the account has all its ${maxPins} pins`)
      if (old === undefined && bytes >= quota)
        throw new HashloomError('ERR_QUOTA', `the account has used its ${quota} bytes`)
      const created = Math.max(Date.now(), account.last + 1)
      const place = placeOf(this.#account, created)
      const request: RequestRow = {
        id: `${created}-${randomBytes(8).toString('hex')}`,
        created,
        status: 'queued',
        pin,
        held: old?.held,
      }
      changing.set(KEYS.accounts + this.#account, { ...account, pins: old ? pins : pins + 1, last: created })
      changing.set(KEYS.requests + place, request)
      changing.set(KEYS.queue + place, {})
      if (old?.held) changing.changes.push(keep(OWNER, place, { recursive: [parseCid(old.held.cid)] }))
      return request
    })
  }

  remove(id: string): Promise<void> {
    return edit(this.#repository, async (changing) => {
      const { held } = await this.#drop(id, changing)
      const account = await this.#accountRow(changing)
      changing.set(KEYS.accounts + this.#account, {
        ...account,
        pins: account.pins - 1,
        bytes: account.bytes - (held?.bytes ?? 0),
      })
    })
  }

  async #accountRow({ get }: Edit): Promise<AccountRow> {
    return (await get<AccountRow>(KEYS.accounts + this.#account)) ?? Promise.reject(noAccount(this.#account))
  }

  async #drop(id: string, { get, set, changes }: Edit): Promise<RequestRow> {
    const request = await this.#find(id, get)
    const place = placeOf(this.#account, request.created)
    set(KEYS.requests + place, undefined)
    set(KEYS.queue + place, undefined)
    changes.push(unkeep(OWNER, place))
    return request
  }

  async #find(id: string, get: (key: string) => Promise<RequestRow | undefined>): Promise<RequestRow> {
    const request = await get(KEYS.requests + placeOf(this.#account, Number.parseInt(id, 10)))
    if (request?.id === id) return request
    throw new HashloomError('ERR_NOT_FOUND', `there is no request ${JSON.stringify(id.slice(0, 80))}`)
  }
}
