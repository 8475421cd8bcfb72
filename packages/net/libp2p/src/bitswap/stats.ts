/** Totals since the start. Bytes are those of blocks. */
export interface BitswapStats {
  messagesReceived: number
  /** Streams that were dropped for a malformed or oversized message. */
  messagesRefused: number
  blocksReceived: number
  bytesReceived: number
  /** Of those received, what had come already, was never asked for, or had the wrong bytes. */
  duplicateBlocks: number
  duplicateBytes: number
  blocksSent: number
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
