const MOST = 256

/** Joins the lookups that start in one turn of the event loop. `load` gives a result for each key, in their order. */
export function batched<Key, Result>(load: (keys: Key[]) => Promise<Result[]>): (key: Key) => Promise<Result> {
  let open: { readonly keys: Key[]; readonly results: Promise<Result[]> } | undefined
  return async (key) => {
    if (open === undefined || open.keys.length === MOST) {
      const keys: Key[] = []
      const results = new Promise((resolve) => setImmediate(resolve)).then(() => {
        if (open?.keys === keys) open = undefined
        return load(keys)
      })
      open = { keys, results }
    }
    const index = open.keys.push(key) - 1
    return (await open.results)[index]!
  }
}

/** What the driver takes as `bytea`, without a copy. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/** The other way: a Buffer's `slice` shares memory, which a caller of an interface does not expect. */
export function asBytes(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer)
}
