import type { Cipher, KeyRange, Table } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { hmacSha256 } from '@hashloom/keys/hmac'
import { checkKey, compareKeys, keyInterval } from '@hashloom/repository'
import { fromString } from 'multiformats/bytes'
import type { TableKey } from '../views.ts'
import { ROW } from './layout.ts'
import { pack, unpack } from './records.ts'
import { damagedIndex, type Rows, writable } from './rows.ts'
import { randomToken } from './state.ts'

/** Leaves tables in the clear. */
export const NO_KEY: TableKey = { id: '' }

/** The table `name` among the rows of one kind. */
export function tableOf<Value>(rows: Rows, { secret }: TableKey, kind: string, name: string): Table<Value> {
  if (secret === undefined) return new PlainTable(rows, `${kind}${name.length}:${name}`)
  return new EncryptedTable(rows, kind + secret.hide(name), secret.cipher, secret.hide)
}

/** Makes a secret, and stores it encrypted. That works with any cipher, and tells a wrong one from the right one. */
export async function createTableKey(rows: Rows, cipher: Cipher): Promise<TableKey> {
  const secret = crypto.getRandomValues(new Uint8Array(32))
  const id = randomToken()
  writable(rows).set(ROW.secret + id, await cipher.encrypt(secret.slice()))
  return keyFrom(id, secret, cipher)
}

/** Undefined if `cipher` is not the one that the key was made with. */
export async function openTableKey(rows: Rows, id: string, cipher: Cipher | undefined): Promise<TableKey | undefined> {
  if (id === '' || cipher === undefined) return id === '' && cipher === undefined ? NO_KEY : undefined
  const stored = await rows.get(ROW.secret + id)
  if (stored === undefined) return undefined
  try {
    return keyFrom(id, await cipher.decrypt(stored.slice()), cipher)
  } catch {
    return undefined
  }
}

function keyFrom(id: string, secret: Uint8Array, cipher: Cipher): TableKey {
  const keyed = hmacSha256(secret)
  const hide = (text: string): string => {
    checkKey(text)
    return toHex(keyed(fromString(text)).subarray(0, 16))
  }
  return { id, secret: { cipher, hide } }
}

class PlainTable<Value> implements Table<Value> {
  readonly #rows: Rows
  readonly #prefix: string

  constructor(rows: Rows, prefix: string) {
    this.#rows = rows
    this.#prefix = prefix
  }

  async get(key: string): Promise<Value | undefined> {
    const bytes = await this.#rows.get(this.#prefix + key)
    return bytes && unpack<Value>(bytes)
  }

  async *range(range?: KeyRange, options?: { signal?: AbortSignal }): AsyncGenerator<{ key: string; value: Value }> {
    for await (const { key, value } of this.#rows.scan(this.#prefix, range, options)) {
      yield { key, value: unpack<Value>(value) }
    }
  }

  async set(key: string, value: Value): Promise<void> {
    writable(this.#rows).set(this.#prefix + key, pack(value))
  }

  async delete(key: string): Promise<void> {
    writable(this.#rows).set(this.#prefix + key, undefined)
  }
}

/** Rows are found by a keyed hash, and hold their key and value encrypted. */
class EncryptedTable<Value> implements Table<Value> {
  readonly #rows: Rows
  readonly #prefix: string
  readonly #cipher: Cipher
  readonly #hide: (text: string) => string

  constructor(rows: Rows, prefix: string, cipher: Cipher, hide: (text: string) => string) {
    this.#rows = rows
    this.#prefix = prefix
    this.#cipher = cipher
    this.#hide = hide
  }

  async get(key: string): Promise<Value | undefined> {
    const bytes = await this.#rows.get(this.#row(key))
    return bytes && (await this.#open(bytes)).value
  }

  async *range(
    range: KeyRange = {},
    options?: { signal?: AbortSignal },
  ): AsyncGenerator<{ key: string; value: Value }> {
    const { from, to } = keyInterval(range)
    const { limit = Number.POSITIVE_INFINITY, reverse } = range
    const found: { key: string; value: Value }[] = []
    const trim = (): void => {
      found.sort((a, b) => (reverse ? compareKeys(b.key, a.key) : compareKeys(a.key, b.key)))
      if (found.length > limit) found.length = limit
    }
    for await (const { value } of this.#rows.scan(this.#prefix, undefined, options)) {
      const row = await this.#open(value)
      if (compareKeys(row.key, from) < 0 || (to !== undefined && compareKeys(row.key, to) >= 0)) continue
      if (found.push(row) > 2 * limit + 64) trim()
    }
    trim()
    yield* found
  }

  async set(key: string, value: Value): Promise<void> {
    writable(this.#rows).set(this.#row(key), await this.#cipher.encrypt(pack([key, value])))
  }

  async delete(key: string): Promise<void> {
    writable(this.#rows).set(this.#row(key), undefined)
  }

  #row(key: string): string {
    checkKey(key)
    return this.#prefix + this.#hide(this.#prefix + key)
  }

  async #open(bytes: Uint8Array): Promise<{ key: string; value: Value }> {
    try {
      const [key, value] = unpack<[string, Value]>(await this.#cipher.decrypt(bytes))
      return { key, value }
    } catch (cause) {
      throw damagedIndex(cause)
    }
  }
}
