import { seed, seededBytes } from './random.ts'

/** Numbers from 0 up to 1 that depend only on `label`. */
export function seededRandom(label: string): () => number {
  let [pool, at, refills] = [new Uint32Array(), 0, 0]
  return () => {
    if (at === pool.length) [pool, at] = [new Uint32Array(seededBytes(65_536, `${label} ${refills++}`).buffer), 0]
    return pool[at++]! / 2 ** 32
  }
}

/** Heads of CBOR items that announce much, and the ends of a byte's range. */
const TELLING = [0x00, 0x18, 0x1b, 0x3b, 0x5b, 0x78, 0x7b, 0x7f, 0x80, 0x9b, 0xbb, 0xbf, 0xd8, 0xf6, 0xfb, 0xff]

/** `count` inputs, each one of `valid` with one to three bytes changed, runs removed or repeated, or its end cut off. */
export function* byteMutations(valid: readonly Uint8Array[], count: number): Generator<Uint8Array> {
  const random = seededRandom(`mutations ${seed}`)
  const below = (limit: number): number => Math.floor(random() * limit)
  for (let made = 0; made < count; made++) {
    let bytes = Buffer.from(valid[below(valid.length)]!)
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const [at, kind] = [below(bytes.length), below(8)]
      if (kind < 3) bytes[at]! ^= 1 << below(8)
      else if (kind < 5) bytes[at] = TELLING[below(TELLING.length)]!
      else if (kind < 7)
        bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at - 16 + below(33)))])
      else bytes = bytes.subarray(0, at)
    }
    yield new Uint8Array(bytes)
  }
}
