export interface Chunker {
  readonly maxSize: number
  /** Lengths of the whole chunks at the start of `bytes`. With `end`, they cover all of it. */
  cut(bytes: Uint8Array, end: boolean): number[]
}
