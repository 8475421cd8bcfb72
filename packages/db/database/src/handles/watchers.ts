/** The iterations of `changes` that one caller has running, and how they end. */
export class Watchers {
  /** For each, the function that makes it look again. */
  readonly running: Set<() => void> = new Set()
  /** How many are reading, and neither waiting for a change nor for their consumer. */
  busy = 0
  /** The caller's last write has landed, so no later change is given. */
  draining = false
  ended = false

  /** Ends them, after those whose consumer keeps up have seen the last writes. */
  async drain(): Promise<void> {
    this.draining = true
    for (let busy = this.running.size; busy > 0; busy = this.busy) await new Promise((resolve) => setTimeout(resolve))
    this.end()
  }

  end(): void {
    this.ended = true
    for (const wake of this.running) wake()
  }
}
