import type { BlockSource } from '@hashloom/interface'

/** What a failure adds to a source's penalty. Each block that it delivers halves the sum. */
export const PENALTY: { readonly miss: number; readonly fault: number; readonly lie: number } = {
  miss: 1,
  fault: 4,
  lie: 1024,
}

const MAX_FOUND = 16
const MIN_PATIENCE_MS = 2000

/** A source, and how it has served one session. */
export class RatedSource {
  source: BlockSource
  /** Given by the user, and so never forgotten. */
  readonly fixed: boolean
  inFlight = 0
  penalty = 0
  deliveries = 0
  /** When it last delivered a block. */
  delivered = 0
  /** It was busy, and is asked for nothing before this time. */
  restsUntil = 0
  /** How long it may be silent before another is asked too. A slow link earns more. */
  patience: number = MIN_PATIENCE_MS

  constructor(source: BlockSource, fixed: boolean) {
    this.source = source
    this.fixed = fixed
  }

  get suspect(): boolean {
    return this.penalty >= PENALTY.fault
  }

  /** Lower is better. A fast source has fewer requests waiting, so it is given more. */
  get cost(): number {
    return this.suspect ? 1e6 * this.penalty : (this.inFlight + 1) * (1 + this.penalty)
  }

  succeeded(asked: number): void {
    const now = Date.now()
    this.patience = Math.max(MIN_PATIENCE_MS, 3 * (now - Math.max(asked, this.delivered)))
    this.delivered = now
    this.deliveries++
    this.penalty /= 2
  }
}

export class Sources {
  readonly #byName = new Map<string, RatedSource>()
  readonly #fixed: RatedSource[]

  constructor(fixed: readonly BlockSource[]) {
    this.#fixed = fixed.map((source) => new RatedSource(source, true))
  }

  get found(): number {
    return this.#byName.size
  }

  add(source: BlockSource): RatedSource {
    let rated = this.#byName.get(source.name) ?? this.#fixed.find((known) => known.source.name === source.name)
    if (rated === undefined) {
      if (this.#byName.size >= MAX_FOUND) this.#byName.delete(this.#worst().source.name)
      rated = new RatedSource(source, false)
      this.#byName.set(source.name, rated)
    } else if (!rated.fixed) rated.source = source
    return rated
  }

  /** The cheapest source that `usable` accepts. */
  best(usable: (source: RatedSource) => boolean): RatedSource | undefined {
    let best: RatedSource | undefined
    for (const source of [...this.#byName.values(), ...this.#fixed]) {
      if (usable(source) && (best === undefined || source.cost < best.cost)) best = source
    }
    return best
  }

  #worst(): RatedSource {
    return [...this.#byName.values()].reduce((a, b) =>
      (b.penalty - a.penalty || a.delivered - b.delivered) > 0 ? b : a,
    )
  }
}
