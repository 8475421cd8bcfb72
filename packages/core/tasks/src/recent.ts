/**
 * A cache that holds between `size` and twice `size` of the values last used. It is for code that every database in a
 * page carries, where `quick-lru`, which also iterates and expires, would take almost a kilobyte more.
 */
export class Recent<Value> {
  readonly #size: number
  #young = new Map<string, Value>()
  #old = new Map<string, Value>()

  constructor(size: number) {
    this.#size = size
  }

  /** Finding a value counts as using it. */
  get(key: string): Value | undefined {
    const young = this.#young.get(key)
    if (young !== undefined) return young
    const old = this.#old.get(key)
    if (old !== undefined) this.set(key, old)
    return old
  }

  /** It may make the cache forget the older half of its values. */
  set(key: string, value: Value): void {
    if (this.#young.set(key, value).size < this.#size) return
    this.#old = this.#young
    this.#young = new Map()
  }

  /** Forgets every value. */
  clear(): void {
    this.#young.clear()
    this.#old.clear()
  }
}
