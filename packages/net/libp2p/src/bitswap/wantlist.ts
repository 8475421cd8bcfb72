import { HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Allowance } from '../traffic/rates.ts'
import { laneOf } from './lanes.ts'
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
  /** The count of the peer's deliveries by which the block should have come. */
  due?: number
  readonly requests: Set<Request>
}

/** Kubo remembers 1,024 wants of a peer and drops the rest, so more wait their turn here. */
const MAX_REQUESTS = 512
const MAX_PER_MESSAGE = 1024
const MAX_PRIORITY = 2 ** 31 - 1
/** By how many blocks a peer may depart from the order of asking. */
const OUT_OF_ORDER = 32
/** How far ahead of the download limit requests go out, so that the link does not idle for a round trip. */
const AHEAD_MS = 500

/** What this node wants from one peer. Changes made in one pass of the event loop go out as one message. */
export class Wantlist {
  readonly link: Link
  readonly #entries = new Map<string, Entry>()
  readonly #outbox = new Map<string, WantEntry>()
  /** The keys of the block requests that the peer has, and of those that wait. */
  readonly #active = new Set<string>()
  readonly #waiting = new Set<string>()
  readonly #download: Allowance | undefined
  #flushing = false
  #sent = 0
  #deliveries = 0
  /** The size to expect of a file's block. It follows a larger one at once, and smaller ones slowly. */
  #blockSize = 256 * 1024
  /** Runs while requests wait for the download limit. */
  #held: ReturnType<typeof setTimeout> | undefined

  constructor(link: Link, download: Allowance | undefined) {
    this.link = link
    this.#download = download
  }

  /** A peer that waits for this node's download limit is not late. */
  get lastActive(): number {
    return this.#held !== undefined && this.#active.size === 0 ? Date.now() : this.link.lastActive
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
  delivered(key: string, size: number): void {
    this.#deliveries++
    this.#blockSize = Math.max(size, 0.9 * this.#blockSize)
    this.link.delivered()
    this.#entries.delete(key)
    this.#outbox.delete(key)
    this.#release(key)
  }

  /** Wants can be lost with a stream, or dropped by a busy peer. One that waits its turn on a slow link is neither. */
  repeat(before: number, wanted: (key: string) => boolean): void {
    const busy = this.link.lastActive >= before
    for (const [key, { sentAt, due = 0 }] of this.#entries) {
      if (busy && this.#deliveries < due && this.#active.has(key)) continue
      if (sentAt !== undefined && sentAt < before && this.link.speaks && wanted(key)) this.#post(key)
    }
  }

  failAll(error: unknown): void {
    for (const { requests } of [...this.#entries.values()]) for (const request of [...requests]) request.reject(error)
  }

  #release(key: string): void {
    this.#waiting.delete(key)
    if (this.#active.delete(key)) this.#admit()
    if (this.#waiting.size > 0) return
    clearTimeout(this.#held)
    this.#held = undefined
  }

  #admit(): void {
    for (const key of this.#waiting) {
      if (this.#active.size >= MAX_REQUESTS) return
      const entry = this.#entries.get(key)!
      if (laneOf(entry.cid) === 'bulk' && this.#overLimit()) continue
      this.#waiting.delete(key)
      this.#active.add(key)
      entry.type = 'block'
      this.#post(key)
    }
  }

  /** Under a download limit, about a second's worth is asked for at a time, and only when the last is paid for. */
  #overLimit(): boolean {
    if (this.#download === undefined) return false
    const { wait, rate } = this.#download
    if (wait > AHEAD_MS) {
      this.#held ??= setTimeout(() => {
        this.#held = undefined
        this.#admit()
      }, wait - AHEAD_MS)
    }
    return wait > AHEAD_MS || this.#active.size * this.#blockSize > rate
  }

  #post(key: string): void {
    const entry = this.#entries.get(key)!
    const { cid, type } = entry
    entry.sentAt = Date.now()
    entry.due = this.#deliveries + this.#active.size + OUT_OF_ORDER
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
