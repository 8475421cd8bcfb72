/** A source that can be read faster if each piece need be valid only until the next is asked for. */
export interface Lender {
  /** Bytes that are given whole, and number at most `usedAtOnce`, need be valid only until the caller next waits. */
  lendPieces(usedAtOnce: number): Uint8Array | AsyncIterable<Uint8Array>
}
