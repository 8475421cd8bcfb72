import type { CID } from 'multiformats/cid'

/** File content has a stream of its own, so that questions, answers and the entries of databases overtake it. */
export type Lane = 'quick' | 'bulk'

const RAW = 0x55
const DAG_PB = 0x70

/** By its codec, since the size of a block is not known before it is read. */
export function laneOf({ code }: CID): Lane {
  return code === RAW || code === DAG_PB ? 'bulk' : 'quick'
}
