import { seed } from './random.ts'

const EDGES = [0x00, 0x01, 0x7f, 0x80, 0xff]

/** `count` seeded variants of the samples, with bytes changed, inserted, dropped, repeated or cut off. */
export function* mutantsOf(samples: readonly Uint8Array[], count: number): Generator<Uint8Array> {
  let state = Math.imul(seed, 0x9e3779b1) | 1
  function below(limit: number): number {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % limit
  }
  const anyByte = (): number => (below(3) === 0 ? EDGES[below(EDGES.length)]! : below(256))

  for (let made = 0; made < count; made++) {
    const bytes = Array.from(samples[below(samples.length)]!)
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(bytes.length + 1)
      const kind = below(8)
      if (kind === 0) bytes.length = at
      else if (kind === 1) bytes.splice(at, 1 + below(4))
      else if (kind === 2) bytes.splice(at, 0, ...Array<number>(1 + below(9)).fill(anyByte()))
      else if (kind === 3) bytes.splice(below(bytes.length + 1), 0, ...bytes.slice(at, at + below(40)))
      else bytes[at] = anyByte()
    }
    yield Uint8Array.from(bytes)
  }
}
