/** The state of a database after one commit. Later commits do not change what it reads. */
export interface Frozen {
  /** Names the moment, in this repository. */
  readonly position: string
  /**
   * The entries that have started or stopped counting since an earlier `position`, each with the keys that it touches.
   * Undefined if that is not known, as after a rebuild, or if they touch more than `limit` keys.
   */
  since(
    position: string,
    limit: number,
  ): Promise<readonly { readonly hash: string; readonly keys: readonly string[] }[] | undefined>
  /** Call it when done: until then, the store has to keep what later commits replace. */
  release(): void
}
