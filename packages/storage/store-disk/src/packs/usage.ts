import type { Location } from './location.ts'
import { recordSize } from './record.ts'

/** How much of each pack a set of blocks takes, and how far into it they reach. */
export class PackUsage {
  readonly #bytes = new Map<number, number>()
  readonly #ends = new Map<number, number>()

  add(key: string, { pack, offset, size }: Location): void {
    const length = recordSize(key, size)
    this.#bytes.set(pack, this.bytes(pack) + length)
    this.#ends.set(pack, Math.max(this.end(pack), offset + length))
  }

  bytes(pack: number): number {
    return this.#bytes.get(pack) ?? 0
  }

  end(pack: number): number {
    return this.#ends.get(pack) ?? 0
  }
}
