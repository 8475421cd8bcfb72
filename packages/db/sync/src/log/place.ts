/** What one log needs to know of the streams that all logs share. */
export interface Neighbours {
  /** Resolves when the logs that are held in common with this peer have been found, or that is taking too long. */
  settled(peer: string): Promise<void>
  /** Whether that is under way with any peer that was there by this time. */
  unsettled(by: number): boolean
  /** Streams that have failed are worth another try now. */
  nudge(): void
  /** Why a stream has failed, if one has. */
  fault(): string | undefined
}

/** A log's place among those of its node. */
export interface Place {
  readonly holder: Neighbours
  /** When it last changed, or a peer last needed it. */
  usedAt: number
  changed(): void
}
