/** Totals since the start. Bytes are those of blocks. */
export interface BitswapStats {
  /** Messages of any kind: wants, blocks, and word of who has what. */
  messagesReceived: number
  /** Streams that were dropped for a malformed or oversized message. */
  messagesRefused: number
  /** Duplicates included. */
  blocksReceived: number
  /** The size of the blocks received. */
  bytesReceived: number
  /** Of those received, what had come already, was never asked for, or had the wrong bytes. */
  duplicateBlocks: number
  /** The size of the duplicate blocks. */
  duplicateBytes: number
  /** Blocks served to peers. */
  blocksSent: number
  /** The size of the blocks sent. */
  bytesSent: number
  /** Wanted blocks that the local store failed to read. */
  readErrors: number
}

export function emptyStats(): BitswapStats {
  return {
    messagesReceived: 0,
    messagesRefused: 0,
    blocksReceived: 0,
    bytesReceived: 0,
    duplicateBlocks: 0,
    duplicateBytes: 0,
    blocksSent: 0,
    bytesSent: 0,
    readErrors: 0,
  }
}
