/** With these, a filter passes about 3 in 1,000 of the words that it does not hold. */
const BITS_PER_WORD = 12
const PROBES = 8
const MIN_BYTES = 8
/** A filter grows with its words. It is cut into pages, and a word lies in one, so a test reads one whatever its size. */
const PAGE_BYTES = 8192

function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35)
  return (x ^ (x >>> 16)) >>> 0
}

/** FNV-1a over the UTF-16 code units. */
export function hashWord(word: string): number {
  let hash = 0x811c9dc5
  for (let i = 0; i < word.length; i++) hash = Math.imul(hash ^ word.charCodeAt(i), 0x01000193)
  return hash >>> 0
}

export function pageOf(hash: number, pages: number): number {
  return mix(hash) % pages
}

function bitOf(hash: number, probe: number, page: Uint8Array): number {
  return (mix((hash + Math.imul(probe, 0x9e3779b9)) | 0) >>> 1) % (page.length * 8)
}

/** The pages of a filter that holds `hashes`, which are distinct. */
export function buildFilter(hashes: Uint32Array): Uint8Array[] {
  const bytes = Math.max(MIN_BYTES, Math.ceil((hashes.length * BITS_PER_WORD) / 8))
  const count = Math.ceil(bytes / PAGE_BYTES)
  const pages = Array.from({ length: count }, () => new Uint8Array(Math.ceil(bytes / count)))
  for (const hash of hashes) {
    const page = pages[pageOf(hash, count)]!
    for (let probe = 1; probe <= PROBES; probe++) {
      const bit = bitOf(hash, probe, page)
      page[bit >>> 3]! |= 1 << (bit & 7)
    }
  }
  return pages
}

export function mayHold(page: Uint8Array, hash: number): boolean {
  for (let probe = 1; probe <= PROBES; probe++) {
    const bit = bitOf(hash, probe, page)
    if (!(page[bit >>> 3]! & (1 << (bit & 7)))) return false
  }
  return true
}

/** The hashes that are in any of `lists`, each once. */
export function distinct(lists: readonly ArrayLike<number>[]): Uint32Array {
  const all = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0))
  let length = 0
  for (const list of lists) {
    all.set(list, length)
    length += list.length
  }
  all.sort()
  length = 0
  for (let i = 0; i < all.length; i++) if (i === 0 || all[i] !== all[length - 1]) all[length++] = all[i]!
  return all.slice(0, length)
}
