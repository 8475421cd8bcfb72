import type { Clock } from '@hashloom/interface'

/**
 * The first letter of each kind of row, after a database's prefix. The journal's end, the heads and the state are
 * neighbours, so that a write changes all three in one page of the store.
 */
export const ROW = {
  /** Tables of the access controller. */
  access: 'a',
  /** Key id → an encrypted secret, from which the keys of sealed tables are made. */
  secret: 'b',
  settings: 'c',
  /** Hash → nothing: staged, and denied for now. */
  denied: 'd',
  /** Hash → node. */
  node: 'e',
  /** Tables of the store type, and versions by key. */
  index: 'i',
  /** Sequence number → nothing: this entry does not count. */
  uncounted: 'j',
  /** Sequence number → what it did to the state, unless that is simply to count and to win its keys. */
  outcome: 'k',
  /** Hash → nothing: needed by a staged entry, and not here. */
  missing: 'm',
  /** Order → nothing. */
  order: 'o',
  /** Hash → staged entry. */
  staged: 'p',
  /** Needed hash + staged hash → nothing. */
  waiting: 'q',
  /** Hash → nothing: staged, and to be tried again. */
  ready: 'r',
  /** Chain → its last sequence number, if that entry is not a head. */
  chainEnd: 't',
  /** Sender → bytes staged. */
  usage: 'u',
  /** Digest + hash → nothing, for entries that share their clock with another. */
  twin: 'v',
  /** Identity hash → id. */
  writer: 'w',
  /** Sequence number → hash, chain and identity. */
  journal: 'x',
  /** Order → nothing, for each head but the newest entry, which always is one. So a log with one writer has none. */
  head: 'y',
  state: 'z',
} as const

/** Names of a database's records in the table of kept blocks. An export has them in this order, but for `derived`. */
export const KEPT = { derived: '-', manifest: '0', links: '1', identity: '2', entries: '3' } as const

export const CATALOG = 'db/list/'

export const NOTHING: Uint8Array = new Uint8Array(0)

const HASH_LENGTH = 49

/** The last 20 characters of the manifest's hash: 117 bits, in a key that is repeated in every row. */
export function prefixOf(address: string): string {
  return `db/${address.slice(-20)}/`
}

/** A whole number as text that sorts as the number does: its length, then its digits. */
export function sortable(number: number): string {
  const digits = number.toString(36)
  return String.fromCharCode(0x60 + digits.length) + digits
}

export function fromSortable(text: string): number {
  return Number.parseInt(text.slice(1, 1 + text.charCodeAt(0) - 0x60), 36)
}

/** Text that sorts as entries do. Clock ids and hashes each have one length. */
export function orderOf({ clock, hash }: { readonly clock: Clock; readonly hash: string }): string {
  return sortable(clock.time) + clock.id + hash
}

export function hashOfOrder(order: string): string {
  return order.slice(-HASH_LENGTH)
}
