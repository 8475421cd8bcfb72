import type { AbortOptions, ReplicaPeers } from '@hashloom/interface'
import type { NoticeStore } from '../proof/removal.ts'
import type { Club } from './club.ts'
import type { Context } from './context.ts'

/** One open database's place in joining. */
export interface Seat {
  /** For `ReplicationHooks.start`. */
  start(peers: ReplicaPeers): () => void
  /** Where a joiner is to dial. */
  places(): Promise<string[]>
  /** Where the other members were last found. */
  others(): Promise<string[]>
  /** Admits what waits at the keepers that are connected. */
  collect(options?: AbortOptions): Promise<void>
  readonly notice: NoticeStore
  readonly selfOf: Context['self']
  leave(): void
}

/** The side of a node's joining that only this package's controller sees. */
export interface Seating {
  /** For a database that is being opened. */
  seat(club: Club): Seat
}
