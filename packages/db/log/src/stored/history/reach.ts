// Ancestry in constant time. Entries are numbered as they are applied, and each extends a chain: a run of entries of
// which each descends from the one before. The ancestors of an entry are then all entries up to its `floor`, and, on
// the chains that go higher, those up to one number for each chain. Without concurrency there are no such chains.

/** An entry's sequence number, and the number of the first entry of its chain. */
export interface Place {
  readonly seq: number
  readonly chain: number
}

/** What is stored about an entry's ancestors. */
export interface Node extends Place {
  readonly hash: string
  readonly time: number
  /** Every entry up to this one is an ancestor, or the entry itself. */
  readonly floor: number
  /** Pairs of chain and sequence number. Null after a flood of heads made them too many: ask the parents instead. */
  readonly above: readonly number[] | null
}

/** Some entries with all their ancestors. */
export class Reach {
  floor = 0
  readonly chains: Map<number, number> = new Map()
  /** Nodes without `above` whose parents have not been taken in. */
  readonly #open = new Map<number, Node>()
  readonly #opened = new Set<number>()
  readonly #parents: (node: Node) => Promise<Node[]>
  #opening: Promise<unknown> = Promise.resolve()

  constructor(nodes: readonly Node[], parents: (node: Node) => Promise<Node[]>) {
    this.#parents = parents
    for (const node of nodes) this.#add(node)
  }

  /** Whether `floor` and `chains` tell all. */
  get exact(): boolean {
    return this.#open.size === 0
  }

  /** Never wrongly true; wrongly false only if the reach is not exact. */
  shows({ seq, chain }: Place): boolean {
    return seq <= this.floor || seq <= (this.chains.get(chain) ?? 0)
  }

  async includes(place: Place): Promise<boolean> {
    if (this.exact || this.shows(place)) return this.shows(place)
    // One walk at a time, or a caller could answer while the parents that it needs are still being read for another.
    const walk = (): Promise<void> => this.#walkDownTo(place)
    this.#opening = this.#opening.then(walk, walk)
    await this.#opening
    return this.shows(place)
  }

  async #walkDownTo(place: Place): Promise<void> {
    for (const node of this.#open.values()) {
      if (this.shows(place)) return
      if (node.seq <= place.seq) continue
      for (const parent of await this.#parents(node)) this.#add(parent)
      this.#opened.add(node.seq)
      this.#open.delete(node.seq)
    }
  }

  #add(node: Node): void {
    this.floor = Math.max(this.floor, node.floor)
    if (node.seq <= this.floor) return
    this.#raise(node.chain, node.seq)
    const { above } = node
    if (above !== null) for (let i = 0; i < above.length; i += 2) this.#raise(above[i]!, above[i + 1]!)
    else if (!this.#opened.has(node.seq)) this.#open.set(node.seq, node)
  }

  #raise(chain: number, seq: number): void {
    if (seq > (this.chains.get(chain) ?? 0)) this.chains.set(chain, seq)
  }
}
