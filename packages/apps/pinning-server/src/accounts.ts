import { createHash, randomBytes } from 'node:crypto'
import { HashloomError, type Repository } from '@hashloom/interface'
import { unkeep } from '@hashloom/repository'
import { type AccountRow, decode, edit, KEYS, OWNER, rows } from './rows.ts'

const ID_LENGTH = 12

/** What an account may hold. `Infinity` is no limit, which is the default for a new account. */
export interface AccountLimits {
  /** In bytes of blocks. Each request counts in full, whatever it shares with others. */
  readonly quota?: number | undefined
  /** How many requests it may have, in any state. */
  readonly maxPins?: number | undefined
}

/** An account, and what it holds now. */
export interface Account extends AccountLimits {
  /** As it was given to `set`. */
  readonly name: string
  /** What counts against its quota. */
  readonly bytes: number
  /** How many requests it has. */
  readonly pins: number
  /** The ids of its tokens. */
  readonly tokens: readonly string[]
}

/** Who may use the pinning service of a repository. A change holds at once, on every node. */
export interface PinningAccounts {
  /** Makes an account, or changes the limits that are given. A lower limit removes nothing. */
  set(name: string, limits?: AccountLimits): Promise<void>
  /** In order of name. */
  list(): Promise<Account[]>
  /** Removes an account with its tokens and its pins. With pins, it is ERR_DENIED unless `force` is set. */
  remove(name: string, options?: { readonly force?: boolean | undefined }): Promise<void>
  /** Makes a token, such as one for each device. Only its hash is stored, so it cannot be shown again. */
  addToken(name: string): Promise<{ readonly id: string; readonly token: string }>
  /** Withdraws a token. Its account keeps its pins. */
  removeToken(id: string): Promise<void>
}

const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex')

/** Undefined for a token that is not known. */
export async function accountOf({ datastore }: Repository, token: string): Promise<string | undefined> {
  const row = await datastore.get(KEYS.tokens + hashOf(token))
  return row && decode<string>(row)
}

export function noAccount(name: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `there is no account ${JSON.stringify(name)}`)
}

/** The accounts of a repository. No server need be running. */
export function pinningAccounts(repository: Repository): PinningAccounts {
  const { datastore } = repository

  async function tokensOf(name: string): Promise<string[]> {
    const hashes: string[] = []
    for await (const [hash, account] of rows(datastore, { prefix: KEYS.tokens }))
      if (account === name) hashes.push(hash)
    return hashes
  }

  return {
    async set(name, { quota, maxPins } = {}) {
      if (!/^\w[\w.@-]{0,63}$/.test(name)) {
        throw new HashloomError(
          'ERR_INVALID',
          `an account is named by letters, digits and ".@-_", not ${JSON.stringify(name)}`,
        )
      }
      for (const limit of [quota, maxPins]) {
        if (limit === undefined || (typeof limit === 'number' && limit >= 0)) continue
        throw new HashloomError('ERR_INVALID', `a limit is a number that is not negative, not ${JSON.stringify(limit)}`)
      }
      const finite = (limit: number | undefined): number | undefined => (Number.isFinite(limit) ? limit : undefined)
      await edit(repository, async ({ get, set }) => {
        const old = (await get<AccountRow>(KEYS.accounts + name)) ?? { bytes: 0, pins: 0, last: 0 }
        set(KEYS.accounts + name, {
          ...old,
          quota: finite(quota ?? old.quota),
          maxPins: finite(maxPins ?? old.maxPins),
        })
      })
    },
    async list() {
      const accounts: Account[] = []
      for await (const [name, { quota, maxPins, bytes, pins }] of rows<AccountRow>(datastore, {
        prefix: KEYS.accounts,
      })) {
        accounts.push({
          name,
          quota,
          maxPins,
          bytes,
          pins,
          tokens: (await tokensOf(name)).map((hash) => hash.slice(0, ID_LENGTH)),
        })
      }
      return accounts
    },
    remove: (name, { force } = {}) =>
      edit(repository, async ({ get, set, changes }) => {
        const account = await get<AccountRow>(KEYS.accounts + name)
        if (account === undefined) throw noAccount(name)
        if (account.pins > 0 && !force) {
          throw new HashloomError('ERR_DENIED', `${name} has ${account.pins} pins; force the removal to drop them too`)
        }
        set(KEYS.accounts + name, undefined)
        for (const hash of await tokensOf(name)) set(KEYS.tokens + hash, undefined)
        for await (const [time] of rows(datastore, { prefix: `${KEYS.requests}${name}/` })) {
          for (const table of [KEYS.requests, KEYS.queue]) set(`${table}${name}/${time}`, undefined)
          changes.push(unkeep(OWNER, `${name}/${time}`))
        }
      }),
    addToken: (name) =>
      edit(repository, async ({ get, set }) => {
        const account = await get<AccountRow>(KEYS.accounts + name)
        if (account === undefined) throw noAccount(name)
        const token = randomBytes(32).toString('hex')
        set(KEYS.tokens + hashOf(token), name)
        // A removal that has listed the tokens already has to list them again.
        set(KEYS.accounts + name, { ...account, last: account.last + 1 })
        return { id: hashOf(token).slice(0, ID_LENGTH), token }
      }),
    removeToken: (id) =>
      edit(repository, async ({ set, changes }) => {
        const prefix = KEYS.tokens + id
        if (id.length === ID_LENGTH)
          for await (const [rest] of rows(datastore, { prefix })) set(prefix + rest, undefined)
        if (changes.length === 0)
          throw new HashloomError('ERR_NOT_FOUND', `there is no token with the id ${JSON.stringify(id)}`)
      }),
  }
}
