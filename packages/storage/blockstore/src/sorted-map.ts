import { compareKeys, type KeyInterval } from '@hashloom/repository'

const MAX_WIDTH = 64

/** In a branch, no key of `items[i]` is above `keys[i]`, and all are above `keys[i - 1]`. */
interface Page<Item> {
  /** Only the map that has this owner may change the page. */
  readonly owner: object
  readonly keys: string[]
  readonly items: Item[]
}

type Leaf<Value> = Page<Value> & { readonly leaf: true }
type Branch<Value> = Page<Node<Value>> & { readonly leaf: false }
type Node<Value> = Leaf<Value> | Branch<Value>

/** The index of the first key that is not below `key`. */
function search(keys: readonly string[], key: string): number {
  let low = 0
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (compareKeys(keys[middle]!, key) < 0) low = middle + 1
    else high = middle
  }
  return low
}

function* walk<Value>(node: Node<Value>, interval: KeyInterval, reverse: boolean): Generator<[string, Value]> {
  const { keys } = node
  const start = search(keys, interval.from)
  const end = interval.to === undefined ? keys.length : search(keys, interval.to)
  const last = Math.min(node.leaf ? end : end + 1, keys.length) - 1
  for (let at = reverse ? last : start; at >= start && at <= last; at += reverse ? -1 : 1) {
    if (node.leaf) yield [keys[at]!, node.items[at]!]
    else yield* walk(node.items[at]!, interval, reverse)
  }
}

/** A B+ tree whose copies share their pages until one is changed. A page is dropped when it is empty, never merged. */
export class SortedMap<Value> {
  #owner = {}
  #root: Node<Value> = this.#emptyLeaf()

  copy(): SortedMap<Value> {
    const copy = new SortedMap<Value>()
    copy.#root = this.#root
    this.#owner = {}
    return copy
  }

  get(key: string): Value | undefined {
    for (let node: Node<Value> | undefined = this.#root; node !== undefined; ) {
      const at = search(node.keys, key)
      if (node.leaf) return node.keys[at] === key ? node.items[at] : undefined
      node = node.items[at]
    }
    return undefined
  }

  /** The map must not change meanwhile; if it might, ask a copy. */
  entries(interval: KeyInterval, reverse = false): Generator<[string, Value]> {
    return walk(this.#root, interval, reverse)
  }

  /** A value of undefined removes the key. */
  set(key: string, value: Value | undefined): void {
    const root = this.#set(this.#root, key, value)
    if (root.keys.length === 0) this.#root = this.#emptyLeaf()
    else if (root.keys.length <= MAX_WIDTH) this.#root = root
    else {
      const branch: Branch<Value> = { owner: this.#owner, leaf: false, keys: [root.keys.at(-1)!], items: [root] }
      split(branch, 0)
      this.#root = branch
    }
  }

  #set(shared: Node<Value>, key: string, value: Value | undefined): Node<Value> {
    const node = this.#owned(shared)
    const { keys } = node
    let at = search(keys, key)
    if (node.leaf) {
      if (keys[at] !== key) {
        if (value !== undefined) insert(node, at, key, value)
      } else if (value === undefined) remove(node, at)
      else node.items[at] = value
      return node
    }
    if (at === keys.length) keys[--at] = key
    const child = this.#set(node.items[at]!, key, value)
    node.items[at] = child
    if (child.keys.length === 0) remove(node, at)
    else if (child.keys.length > MAX_WIDTH) split(node, at)
    return node
  }

  #owned(node: Node<Value>): Node<Value> {
    if (node.owner === this.#owner) return node
    return { owner: this.#owner, leaf: node.leaf, keys: node.keys.slice(), items: node.items.slice() } as Node<Value>
  }

  #emptyLeaf(): Leaf<Value> {
    return { owner: this.#owner, leaf: true, keys: [], items: [] }
  }
}

function insert<Item>({ keys, items }: Page<Item>, at: number, key: string, item: Item): void {
  keys.splice(at, 0, key)
  items.splice(at, 0, item)
}

function remove({ keys, items }: Page<unknown>, at: number): void {
  keys.splice(at, 1)
  items.splice(at, 1)
}

/** Moves the lower half of a child into a new one before it. */
function split<Value>(branch: Branch<Value>, at: number): void {
  const { owner, leaf, keys, items } = branch.items[at]!
  const lower = { owner, leaf, keys: keys.splice(0, MAX_WIDTH / 2), items: items.splice(0, MAX_WIDTH / 2) }
  insert(branch, at, lower.keys.at(-1)!, lower as Node<Value>)
}
