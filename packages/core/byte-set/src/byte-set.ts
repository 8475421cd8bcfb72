const PAGE = 1 << 14
const HEADER = 4
const TABLES = 64

/**
 * A set of short byte strings, such as CIDs. A million take about 50 MiB outside the heap; as strings in a Set they
 * take more than twice that inside it, and a Set ends at 2^24 members.
 */
export class ByteSet {
  /** Many small tables, since growing a single large one would stall the thread. */
  readonly #tables: (Table | undefined)[] = Array(TABLES)
  #size = 0

  /** How many distinct members it has. */
  get size(): number {
    return this.#size
  }

  /** Whether equal bytes have been added. */
  has(member: Uint8Array): boolean {
    return this.#tables[tableOf(member)]?.has(member) ?? false
  }

  /** Adds a copy of `member`. Returns false if it was there already. */
  add(member: Uint8Array): boolean {
    const index = tableOf(member)
    this.#tables[index] ??= new Table()
    const added = this.#tables[index].add(member)
    if (added) this.#size++
    return added
  }
}

function tableOf(member: Uint8Array): number {
  return (member[member.length - 1] ?? 0) % TABLES
}

class Table {
  /** Members, each after its length. One never spans two pages. */
  readonly #pages: Uint8Array[] = []
  #used = 0
  /** Open addressing. A slot holds a member's page, counted from 1, and its offset there. */
  #slots = new Uint32Array(2 * 4)
  #size = 0
  /** Random, so that nobody can prepare members that all want one slot. */
  readonly #seed = (Math.random() * 2 ** 32) | 0

  has(member: Uint8Array): boolean {
    return this.#slots[this.#find(member)] !== 0
  }

  add(member: Uint8Array): boolean {
    const slot = this.#find(member)
    if (this.#slots[slot] !== 0) return false
    const page = this.#pageWithRoom(HEADER + member.length)
    for (let i = 0; i < HEADER; i++) page[this.#used + i] = member.length >>> (8 * i)
    page.set(member, this.#used + HEADER)
    this.#slots[slot] = this.#pages.length
    this.#slots[slot + 1] = this.#used
    this.#used += HEADER + member.length
    if (++this.#size * 3 > this.#slots.length) this.#grow()
    return true
  }

  #pageWithRoom(length: number): Uint8Array {
    const last = this.#pages.at(-1)
    if (last !== undefined && this.#used + length <= last.length) return last
    const page = new Uint8Array(Math.max(length, Math.min(PAGE, 2 * (last?.length ?? 32))))
    this.#pages.push(page)
    this.#used = 0
    return page
  }

  #home(bytes: Uint8Array, start: number, length: number): number {
    let hash = this.#seed
    for (let i = start; i < start + length; i++) {
      hash = Math.imul(hash ^ bytes[i]!, 0x9e3779b1)
      hash ^= hash >>> 15
    }
    return (hash << 1) & (this.#slots.length - 1)
  }

  /** The slot that holds `member`, or the empty one where it belongs. */
  #find(member: Uint8Array): number {
    const slots = this.#slots
    for (let slot = this.#home(member, 0, member.length); ; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot
      const page = this.#pages[slots[slot]! - 1]!
      const offset = slots[slot + 1]!
      if (lengthAt(page, offset) !== member.length) continue
      // From the end, since CIDs start alike.
      let i = member.length - 1
      while (i >= 0 && page[offset + HEADER + i] === member[i]) i--
      if (i < 0) return slot
    }
  }

  #grow(): void {
    const slots = new Uint32Array(2 * this.#slots.length)
    const old = this.#slots
    this.#slots = slots
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue
      const page = this.#pages[old[from]! - 1]!
      const offset = old[from + 1]!
      let slot = this.#home(page, offset + HEADER, lengthAt(page, offset))
      while (slots[slot] !== 0) slot = (slot + 2) & (slots.length - 1)
      slots[slot] = old[from]!
      slots[slot + 1] = offset
    }
  }
}

function lengthAt(page: Uint8Array, offset: number): number {
  return page[offset]! | (page[offset + 1]! << 8) | (page[offset + 2]! << 16) | (page[offset + 3]! << 24)
}
