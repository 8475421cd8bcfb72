/** Some platforms read a blob's stream without bound, so each slice has a stream of its own. */
const SLICE = 16 << 20
const PIECE = 2 << 20

/** Each piece is valid until the next is asked for. Fresh memory for each would cost more than its hash. */
export async function* blobPieces(blob: Blob): AsyncGenerator<Uint8Array> {
  let buffer: ArrayBuffer | undefined
  for (let at = 0; at < blob.size; at += SLICE) {
    const slice = blob.slice(at, at + SLICE)
    const reader = slice.size > PIECE ? byteReader(slice) : undefined
    if (reader === undefined) {
      yield new Uint8Array(await slice.arrayBuffer())
      continue
    }
    try {
      for (;;) {
        const { done, value } = await reader.read(new Uint8Array(buffer ?? new ArrayBuffer(PIECE)))
        buffer = value?.buffer
        if (done) break
        yield value
      }
    } finally {
      // A stream that has failed reports it through `read`.
      reader.cancel().catch(() => {})
    }
  }
}

/** Undefined where a blob's stream cannot fill the reader's buffer, as in older Safari. */
function byteReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  const stream = blob.stream()
  try {
    return stream.getReader({ mode: 'byob' })
  } catch {
    stream.cancel().catch(() => {})
    return undefined
  }
}
