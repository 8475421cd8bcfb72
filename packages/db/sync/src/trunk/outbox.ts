import { HashloomError } from '@hashloom/interface'
import { concatBytes } from '@noble/hashes/utils.js'
import { LARGEST_FRAME } from '../exchange/line.ts'
import type { Scope } from '../flow/scope.ts'
import type { Channel } from '../stream/channel.ts'
import { encodeFrame } from '../stream/frames.ts'
import { Window } from './window.ts'

const KIB = 1024
/** A frame of up to this size overtakes larger ones. */
export const SMALL: number = 8 * KIB
/** How far small frames may go beyond the window. */
const ALLOWANCE = 64 * KIB
const WRITE_SIZE = 256 * KIB
/** Of small frames that wait. Only a peer that asks and never reads gets this far. */
const MAX_QUEUED = 64 * KIB * KIB

interface Outgoing {
  bytes: Uint8Array
  /** Unset once it is too late to take the frame back. */
  scope: Scope | undefined
  readonly sent: (() => void) | undefined
}

/** Writes the frames of all logs to one stream. Large ones go in pieces, so that small ones can come in between. */
export class Outbox {
  readonly #channel: Channel
  readonly #window = new Window()
  readonly #small = new Set<Outgoing>()
  readonly #large = new Set<Outgoing>()
  #queued = 0
  /** How much of the allowance is in use. */
  #beyond = 0
  #receipt: number | undefined
  #writing = false

  constructor(channel: Channel) {
    this.#channel = channel
  }

  get frameSize(): number {
    return Math.min(this.#window.size, LARGEST_FRAME)
  }

  /** Sends a frame whole, and in order with the others that are posted. */
  post(bytes: Uint8Array): void {
    this.#add({ bytes, scope: undefined, sent: undefined }, false)
  }

  /** Resolves when the last byte is with the stream. The end of `scope` takes back a frame that has not begun. */
  send(bytes: Uint8Array, scope: Scope, large: boolean): Promise<void> {
    return scope.race(new Promise((sent) => this.#add({ bytes, scope, sent }, large)))
  }

  /** Tells the peer how many bytes have been read here. */
  receipt(total: number): void {
    this.#receipt = total
    this.#start()
  }

  acknowledge(total: number): void {
    this.#beyond = Math.max(0, this.#beyond - this.#window.acknowledge(total, performance.now()))
    this.#start()
  }

  #add(frame: Outgoing, large: boolean): void {
    if (large) this.#large.add(frame)
    else {
      this.#small.add(frame)
      this.#queued += frame.bytes.length + 128
      if (this.#queued > MAX_QUEUED) this.#channel.fail(new HashloomError('ERR_LIMIT', 'it does not read its answers'))
    }
    this.#start()
  }

  #start(): void {
    if (this.#writing) return
    this.#writing = true
    this.#drain().catch((error) => this.#channel.fail(error))
  }

  async #drain(): Promise<void> {
    // Frames that are queued in one go share a write.
    await undefined
    for (let batch = this.#batch(); batch.length > 0; batch = this.#batch()) {
      await this.#channel.write(batch.length === 1 ? batch[0]! : concatBytes(...batch))
    }
    this.#writing = false
  }

  #batch(): Uint8Array[] {
    const batch: Uint8Array[] = []
    const [room, window] = [Math.max(0, this.#window.room), this.#window.size]
    let size = 0
    for (const frame of this.#small) {
      if (size >= Math.min(room + ALLOWANCE - this.#beyond, WRITE_SIZE) || batch.length >= 4096) break
      this.#small.delete(frame)
      this.#queued -= frame.bytes.length + 128
      if (frame.scope?.ended) continue
      size += frame.bytes.length
      batch.push(frame.bytes)
      frame.sent?.()
    }
    this.#beyond += Math.max(0, size - room)
    for (const frame of this.#large) {
      if (size >= room) break
      if (!frame.scope?.ended) {
        const bytes = frame.bytes.subarray(0, Math.floor(Math.min(window / 4, WRITE_SIZE)))
        const piece = encodeFrame({ type: 'piece', bytes })
        size += piece.length
        batch.push(piece)
        frame.bytes = frame.bytes.subarray(bytes.length)
        frame.scope = undefined
        if (frame.bytes.length > 0) break
      }
      this.#large.delete(frame)
      frame.sent?.()
      if (size >= WRITE_SIZE) break
    }
    if (size > 0) this.#window.sent(size, performance.now())
    if (this.#receipt !== undefined) batch.unshift(encodeFrame({ type: 'got', bytes: this.#receipt }))
    this.#receipt = undefined
    return batch
  }
}
