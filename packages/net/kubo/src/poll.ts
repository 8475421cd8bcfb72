import { pause } from '@hashloom/tasks'

/** RPC has no events for peers, so their list is read again and again. A daemon that does not answer has none. */
export class PeerList {
  readonly peers: Set<string> = new Set()
  readonly #onChange: (peer: string, present: boolean) => void
  #edits = 0

  constructor(onChange: (peer: string, present: boolean) => void) {
    this.#onChange = onChange
  }

  set(peer: string, present: boolean): void {
    if (this.peers.has(peer) === present) return
    this.#edits++
    this.peers[present ? 'add' : 'delete'](peer)
    this.#onChange(peer, present)
  }

  async follow(read: () => Promise<string[]>, interval: number, signal: AbortSignal): Promise<void> {
    for (; !signal.aborted; await pause(interval, signal)) {
      const edits = this.#edits
      const now = new Set(await read().catch(() => []))
      // The answer is stale if `set` was called meanwhile.
      if (signal.aborted || edits !== this.#edits) continue
      for (const peer of [...this.peers, ...now]) this.set(peer, now.has(peer))
    }
  }
}
