import type { IncomingMessage, ServerResponse } from 'node:http'
import { HashloomError } from '@hashloom/interface'
import { Arrivals } from './arrivals.ts'
import { HttpError } from './errors.ts'

const READ_AHEAD = 1024 * 1024
/** Many clients read nothing until they have sent everything, so this much output may wait while a body still comes. */
const UNREAD_OUTPUT = 16 * 1024 * 1024
const LINGER_MS = 1000

/** One request's traffic, with back-pressure both ways. It is aborted if the client drops, or keeps the server waiting. */
export class Connection {
  readonly request: IncomingMessage
  readonly response: ServerResponse
  readonly #controller = new AbortController()
  readonly signal: AbortSignal = this.#controller.signal
  readonly #stallTimeout: number
  readonly #waiters = new Set<() => void>()
  readonly #arrivals = new Arrivals()
  #reading = false
  /** Whether the server that this is mounted in listens to the body too. */
  #shared = false
  #discarding = false

  /** A `stallTimeout` of 0 waits for ever. */
  constructor(request: IncomingMessage, response: ServerResponse, stallTimeout: number) {
    this.request = request
    this.response = response
    this.#stallTimeout = stallTimeout
    request.on('end', this.#wake)
    response.on('drain', this.#wake)
    response.on('close', () => this.abort(new HashloomError('ERR_CLOSED', 'the client has gone')))
    // The socket's own timer, since it sees the progress of a slow reader within one write.
    response.on('timeout', () => {
      if (this.#waiters.size === 0) return
      this.abort(new HttpError(408, 'ERR_TIMEOUT', `the client sent and read nothing for ${stallTimeout / 1000} s`))
    })
  }

  abort(reason: Error): void {
    this.#controller.abort(reason)
    this.#wake()
  }

  /** Each piece is valid until the next is asked for. */
  async *body(): AsyncIterable<Uint8Array> {
    const { request } = this
    if (request.readableDidRead && !this.#reading) {
      throw new HashloomError('ERR_CLOSED', 'the body was read by another handler; mount RPC before any body parser')
    }
    this.#read()
    for (;;) {
      await this.#until(() => this.#arrivals.size > 0 || request.readableEnded)
      if (this.#arrivals.size === 0) return
      request.resume()
      yield this.#arrivals.take(!this.#shared)
    }
  }

  /** Resolves when there is room for more. */
  async room(): Promise<void> {
    const { request, response } = this
    const sending = (): boolean => this.#reading && !request.readableEnded && response.writableLength < UNREAD_OUTPUT
    await this.#until(() => !response.writableNeedDrain || sending())
    // A command whose data is at hand, and a client that keeps up, would otherwise never let other requests run.
    await new Promise(setImmediate)
  }

  /**
   * Throws away what is left of the body, for a moment, and then calls `end`. Closing with unread data would reset the
   * connection, and the client might never see the answer.
   */
  finish(end: () => void): void {
    const { request, response } = this
    const { socket } = request
    const close = (): void => {
      clearTimeout(timer)
      request.off('end', close)
      response.off('close', close)
      if (!request.complete) response.once('finish', () => socket.destroySoon())
      // A client that never reads the last of the answer must not hold the socket.
      response.removeAllListeners('timeout')
      if (!socket.destroyed) socket.setTimeout(this.#stallTimeout)
      end()
    }
    const timer = request.complete || socket.destroyed ? undefined : setTimeout(close, LINGER_MS)
    this.#discarding = true
    this.#arrivals.clear()
    request.resume()
    request.on('end', close)
    response.on('close', close)
    if (timer === undefined) close()
  }

  #read(): void {
    if (this.#reading) return
    this.#reading = true
    this.request.on('data', (chunk: Buffer) => {
      if (this.#discarding) return
      this.#shared ||= this.request.listenerCount('data') > 1
      if (this.#arrivals.size === 0) setImmediate(this.#wake)
      this.#arrivals.add(chunk)
      if (this.#arrivals.size >= READ_AHEAD) this.request.pause()
    })
  }

  readonly #wake = (): void => {
    for (const waiter of this.#waiters) waiter()
  }

  async #until(ready: () => boolean): Promise<void> {
    for (;;) {
      this.signal.throwIfAborted()
      // What was thrown away must not pass for the end of the body.
      if (this.#discarding) throw new HashloomError('ERR_CLOSED', 'the request has been answered')
      if (ready()) return
      if (this.request.socket.timeout !== this.#stallTimeout || this.#waiters.size === 0) {
        this.request.socket.setTimeout(this.#stallTimeout)
      }
      await new Promise<void>((resolve) => {
        const waiter = (): void => {
          this.#waiters.delete(waiter)
          resolve()
        }
        this.#waiters.add(waiter)
      })
    }
  }
}
