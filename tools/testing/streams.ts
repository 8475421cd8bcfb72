export async function collect<T>(source: AsyncIterable<T> | Iterable<T>): Promise<T[]> {
  const items: T[] = []
  for await (const item of source) items.push(item)
  return items
}

export async function collectBytes(source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Uint8Array> {
  return new Uint8Array(Buffer.concat(await collect(source)))
}

export async function collectText(source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<string> {
  return Buffer.concat(await collect(source)).toString()
}
