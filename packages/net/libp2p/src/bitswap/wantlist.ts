import { HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Link } from './link.ts'
import type { WantEntry } from './message.ts'

export interface Request {
  resolve(bytes: Uint8Array): void
  reject(error: unknown): void
}

interface Entry {
  readonly cid: CID
  /** What the peer is to be told next, and what it has been told. */
  type: 'block' | 'have'
  sentAt: number | undefined
  readonly requests: Set<Request>
}

/** Kubo remembers 1,024 wants of a peer and drops the rest, so more wait their turn here. */
const MAX_REQUESTS = 512
const MAX_PER_MESSAGE = 1024
const MAX_PRIORITY = 2 ** 31 - 1

/** What this node wants from one peer. Changes made in one pass of the event loop go out as one message. */
export class Wantlist {
  readonly link: Link
  readonly #entries = new Map<string, Entry>()
  readonly #outbox = new Map<string, WantEntry>()
  /** The keys of the block requests that the peer has, and of those that wait. */
  readonly #active = new Set<string>()
  readonly #waiting = new Set<string>()
  #flushing = false
  #sent = 0

  constructor(link: Link) {
    this.link = link
  }

  /** Asks whether the peer has the block. It answers when it does. */
  ask(key: string, cid: CID): void {
    if (this.#entries.has(key) || !this.link.speaks) return
    this.#entries.set(key, { cid, type: 'have', sentAt: undefined, requests: new Set() })
    this.#post(key)
  }

  request(key: string, cid: CID, request: Request): void {
    const entry = this.#entries.get(key) ?? { cid, type: 'block', sentAt: undefined, requests: new Set() }
    this.#entries.set(key, entry)
    entry.requests.add(request)
    if (!this.#active.has(key)) this.#waiting.add(key)
    this.#admit()
  }

  /** With `keep`, the peer is still to say if it gets the block later. */
  withdraw(key: string, request: Request | undefined, keep: boolean): void {
    const entry = this.#entries.get(key)
    if (entry === undefined) return
    if (request !== undefined) entry.requests.delete(request)
    if (entry.requests.size > 0) return
    this.#release(key)
    if (keep) {
      entry.type = 'have'
      if (entry.sentAt === undefined) this.#post(key)
      return
    }
    this.#entries.delete(key)
    this.#outbox.delete(key)
    if (entry.sentAt !== undefined)
      this.#enqueue(key, { cid: entry.cid, type: 'cancel', sendDontHave: false, priority: 0 })
  }

  requests(key: string): Request[] {
    return [...(this.#entries.get(key)?.requests ?? [])]
  }

  /** The peer has sent the block, and so has forgotten the want. */
  delivered(key: string): void {
    this.#entries.delete(key)
    this.#outbox.delete(key)
    this.#release(key)
  }

  /** Wants can be lost with a stream, or dropped by a busy peer. */
  repeat(before: number, wanted: (key: string) => boolean): void {
    for (const [key, { sentAt }] of this.#entries) {
      if (sentAt !== undefined && sentAt < before && this.link.speaks && wanted(key)) this.#post(key)
    }
  }

  failAll(error: unknown): void {
    for (const { requests } of [...this.#entries.values()]) for (const request of [...requests]) request.reject(error)
  }

  #release(key: string): void {
    this.#waiting.delete(key)
    if (this.#active.delete(key)) this.#admit()
  }

  #admit(): void {
    for (const key of this.#waiting) {
      if (this.#active.size >= MAX_REQUESTS) return
      this.#waiting.delete(key)
      this.#active.add(key)
      this.#entries.get(key)!.type = 'block'
      this.#post(key)
    }
  }

  #post(key: string): void {
    const entry = this.#entries.get(key)!
    const { cid, type } = entry
    entry.sentAt = Date.now()
    // Falling priorities have the peer answer in the order of asking.
    const priority = MAX_PRIORITY - (this.#sent++ % MAX_PRIORITY)
    this.#enqueue(key, { cid, type, sendDontHave: type === 'block', priority })
  }

  #enqueue(key: string, want: WantEntry): void {
    this.#outbox.set(key, want)
    if (!this.#flushing) void this.#flush()
  }

  async #flush(): Promise<void> {
    this.#flushing = true
    try {
      while (this.#outbox.size > 0) {
        await afterPendingIo()
        const wants = [...this.#outbox.values()]
        this.#outbox.clear()
        for (let start = 0; start < wants.length; start += MAX_PER_MESSAGE) {
          await this.link.send({ wants: wants.slice(start, start + MAX_PER_MESSAGE) })
        }
      }
    } catch (cause) {
      this.failAll(new HashloomError('ERR_UNREACHABLE', `cannot send wants to ${this.link.peer}`, { cause }))
      this.#outbox.clear()
    }
    this.#flushing = false
  }
}

function afterPendingIo(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? queueMicrotask)(resolve))
}
