import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { Datastore } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'

/** Local records of one kind, which several processes may change. */
export interface Rows<Value> {
  get(key: string): Promise<Value | undefined>
  list(prefix?: string): Promise<Value[]>
  /** Stores what `change` gives, or with undefined deletes. It runs again if another got in first. True if that changed it. */
  update(key: string, change: (old: Value | undefined) => Value | undefined): Promise<boolean>
}

export function rowsOf<Value>(datastore: Datastore, kind: string): Rows<Value> {
  const start = `joining/${kind}/`
  const decode = (bytes: Uint8Array): Value => decodeValue(bytes, { name: `a record under ${start}` }) as Value
  return {
    async get(key) {
      const bytes = await datastore.get(start + key)
      return bytes && decode(bytes)
    },
    async list(prefix = '') {
      const values: Value[] = []
      for await (const { value } of datastore.range({ prefix: start + prefix })) values.push(decode(value))
      return values
    },
    async update(name, change) {
      const key = start + name
      for (;;) {
        const before = await datastore.get(key)
        const changed = change(before && decode(before))
        const value = changed === undefined ? undefined : encodeValue(changed)
        if ((before && toHex(before)) === (value && toHex(value))) return false
        if (await datastore.commit({ conditions: [{ key, value: before }], changes: [{ key, value }] })) return true
      }
    },
  }
}
