/** Past one of these, a call fails at once with ERR_LIMIT. Sizes are in bytes. */
export const LIMITS: {
  readonly blockSize: number
  readonly valueDepth: number
  readonly dagDepth: number
  readonly nameSize: number
} = Object.freeze({
  /** A block, so also a log entry. */
  blockSize: 2 * 1024 * 1024,
  /** Nesting in a value. */
  valueDepth: 512,
  /** Depth of a path, or of a file's DAG. */
  dagDepth: 1024,
  /** One name in a directory, as UTF-8. */
  nameSize: 4096,
})
