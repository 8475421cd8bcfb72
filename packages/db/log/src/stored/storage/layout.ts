import { toHex } from '@hashloom/keys/hex'
import { sha256 } from '@noble/hashes/sha2.js'
import { fromString } from 'multiformats/bytes'

/**
 * The first letter of each kind of row, after a log's prefix. The end of the sequence, the heads and the state are
 * neighbours, so that a write changes all three in one page of the store.
 */
export const ROW = {
  /** The tables of `LogView.table`. */
  table: 'a',
  /** Key id → an encrypted secret, from which the keys of encrypted tables are made. */
  secret: 'b',
  /** The settings of the index. */
  settings: 'c',
  /** Hash → nothing: staged, and denied for now. */
  denied: 'd',
  /** Hash → the entry's place in the ancestry. */
  node: 'e',
  /** Token → blocks that a cut has let go of, until they have left the disk. */
  discarded: 'f',
  /** CID → nothing: derived blocks that are or were kept. The next cut lets go of them. */
  derived: 'g',
  /** The prefix that the log has been given for compact rows, if any. */
  space: 'h',
  /** The tables of the index. */
  index: 'i',
  /** Sequence number → nothing: the index has left this entry out. */
  leftOut: 'j',
  /** Sequence number → what the index has noted about this entry. */
  note: 'k',
  /** Hash → nothing: needed by a staged entry, and not here. */
  missing: 'm',
  /** Only among compact rows: a short code → the key or identity that it stands for. */
  code: 'n',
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
  sequence: 'x',
  /** Order → nothing, for each head but the newest entry, which always is one. So a log with one writer has none. */
  head: 'y',
  /** The one row that every commit changes. */
  state: 'z',
} as const

/** How the names of a log's records start, in the repository's table of kept blocks. They sort in this order. */
export const KEPT = { derived: '-', definition: '0', cut: '00', links: '1', identity: '2', entries: '3' } as const

/** The value of a row whose key says it all. */
export const NOTHING: Uint8Array = new Uint8Array(0)

/** Where a log is in its repository. */
export interface Location {
  /** Starts the key of each of its rows. */
  readonly prefix: string
  /** Its name in the table of kept blocks. */
  readonly owner: string
}

export function locate(id: string): Location {
  // The prefix is repeated in every row, so it has only the last 20 characters of a database's address: 117 bits.
  if (/^\/orbitdb\/zdpu\w{45}$/.test(id)) return { prefix: `db/${id.slice(-20)}/`, owner: id }
  // Any other id is the user's own text, which could run into another log's keys or be the name of another owner.
  const owner = `log/${toHex(sha256(fromString(id))).slice(0, 32)}`
  return { prefix: `${owner}/`, owner }
}
