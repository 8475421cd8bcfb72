import { HashloomError } from '@hashloom/interface'
import { pause } from '@hashloom/tasks'
import type { Stream } from '@libp2p/interface'
import type { Sending } from './sending.ts'

/** Below this, a few peers' heartbeats and gossip would take it all. */
const MIN_RATE = 8 * 1024
/** How much of an unused allowance is saved up. It makes up for the round trip between a grant and its bytes. */
const SAVED_MS = 500
const TURN_MS = 50

/** A rate that all streams share. Bytes are paid for after they have passed, by a wait before the next. */
export class Allowance {
  /** Bytes a second. */
  readonly rate: number
  /** What one stream may take before the others have their turn. */
  readonly turn: number
  #paidAt = 0

  constructor(rate: number) {
    this.rate = rate
    this.turn = Math.ceil((rate * TURN_MS) / 1000)
  }

  /** Milliseconds until more may pass. */
  get wait(): number {
    return Math.max(0, this.#paidAt - performance.now())
  }

  spend(bytes: number): void {
    this.#paidAt = Math.max(this.#paidAt, performance.now() - SAVED_MS) + (bytes * 1000) / this.rate
  }
}

export function checkRate(name: string, rate: unknown): void {
  if (rate === undefined || (typeof rate === 'number' && rate >= MIN_RATE)) return
  const given = typeof rate === 'number' ? rate : JSON.stringify(rate)
  throw new HashloomError('ERR_INVALID', `${name} is a number of bytes a second, at least ${MIN_RATE}, not ${given}`)
}

/** Undefined for no limit. */
export function allowanceOf(rate: number | undefined): Allowance | undefined {
  return rate === undefined || rate === Number.POSITIVE_INFINITY ? undefined : new Allowance(rate)
}

/** Streams take turns at the allowance, so a small message waits for one turn of each that is busy. */
export function limitSending(stream: Stream, upload: Allowance): void {
  const sending = stream as Stream & Sending
  const send = sending.sendData.bind(stream)
  let paid = 0
  let waiting: ReturnType<typeof setTimeout> | undefined

  function resume(): void {
    waiting = undefined
    stream.safeDispatchEvent('drain')
  }

  sending.sendData = (data) => {
    if (paid === 0) {
      const { wait } = upload
      paid = Math.min(data.byteLength, upload.turn)
      upload.spend(paid)
      if (wait > 0) waiting = setTimeout(resume, wait)
    }
    if (waiting !== undefined) return { sentBytes: 0, canSendMore: false }
    const result = send(data.byteLength > paid ? data.sublist(0, paid) : data)
    paid -= result.sentBytes
    return result
  }
  stream.addEventListener('close', () => clearTimeout(waiting))
}

/** A `fetch` whose answers are read within the allowance. */
export function limitFetching(download: Allowance, send: typeof fetch = fetch): typeof fetch {
  return async (input, init) => {
    const response = await send(input, init)
    if (response.body === null) return response
    const paced = new TransformStream<Uint8Array, Uint8Array>({
      async transform(chunk, output) {
        for (let start = 0; start < chunk.length; start += download.turn) {
          while (download.wait > 0 && !init?.signal?.aborted) await pause(download.wait, init?.signal ?? undefined)
          init?.signal?.throwIfAborted()
          const piece = chunk.subarray(start, start + download.turn)
          download.spend(piece.length)
          output.enqueue(piece)
        }
      },
    })
    return new Response(response.body.pipeThrough(paced), response)
  }
}
