import { createHash } from 'node:crypto'
import { encodeName } from '@hashloom/filenames'
import type { Datastore } from '@hashloom/interface'
import { Refusal } from './status.ts'

const MAX_BYTES = 256 * 1024

/** The XML of each property, by its namespace and name. */
export type Properties = Map<string, string>

/** Each name is hashed, since those in a private drive are secret. A directory's key starts the keys of all it holds. */
function keyOf(path: string): string {
  const hashed = (name: string): string => createHash('sha256').update(encodeName(name)).digest('hex').slice(0, 24)
  return `webdav/${path.split('/').slice(1).map(hashed).join('/')}/`
}

const decode = (bytes: Uint8Array | undefined): Properties =>
  new Map(bytes && JSON.parse(Buffer.from(bytes).toString()))

/** The properties that clients set. They stay in this repository, and are no part of any CID. */
export class PropertyStore {
  readonly #datastore: Datastore

  constructor(datastore: Datastore) {
    this.#datastore = datastore
  }

  async get(path: string): Promise<Properties> {
    return decode(await this.#datastore.get(keyOf(path)))
  }

  async update(path: string, change: (properties: Properties) => void): Promise<void> {
    const key = keyOf(path)
    for (;;) {
      const before = await this.#datastore.get(key)
      const properties = decode(before)
      change(properties)
      const value = properties.size === 0 ? undefined : Buffer.from(JSON.stringify([...properties]))
      if (value && value.length > MAX_BYTES) throw new Refusal(507, `properties take at most ${MAX_BYTES} bytes a file`)
      if (await this.#datastore.commit({ conditions: [{ key, value: before }], changes: [{ key, value }] })) return
    }
  }

  /** Removes those at and below `path`, and gives it those of `from` instead. */
  async clear(path: string, from?: { readonly path: string; readonly deep: boolean }): Promise<void> {
    const prefix = keyOf(path)
    const changes: { key: string; value: Uint8Array | undefined }[] = []
    for await (const { key } of this.#datastore.range({ prefix })) changes.push({ key, value: undefined })
    if (from !== undefined) {
      const source = keyOf(from.path)
      for await (const { key, value } of this.#datastore.range({ prefix: source })) {
        if (from.deep || key === source) changes.push({ key: prefix + key.slice(source.length), value })
      }
    }
    if (changes.length > 0) await this.#datastore.commit({ changes })
  }
}
