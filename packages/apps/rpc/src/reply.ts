import type { Socket } from 'node:net'
import { type OutputDescription, outputOf } from '@hashloom/commands/internal'
import type { Connection } from './connection.ts'
import { errorObject, statusOf } from './errors.ts'

const BATCH = 64 * 1024
const MAX_TRAILER = 2048

/** How values become text: JSON, or the command's own under `encoding=text`. */
export interface Format {
  readonly type: 'application/json' | 'text/plain'
  encode(value: unknown): string
}

const JSON_LINES: Format = { type: 'application/json', encode: (value) => `${JSON.stringify(value)}\n` }

/** An answer in Kubo's conventions. The status waits for the first value, so that an early error can have its own. */
export class Reply {
  format: Format = JSON_LINES
  output: OutputDescription = {}
  readonly #connection: Connection
  #kind: 'bytes' | 'values' | undefined
  #text = ''
  #ended = false

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** Sends the headers of a stream of values that may be silent for long. */
  open(): void {
    if (this.#kind !== undefined || this.#ended) return
    this.#start('values')
    this.#connection.response.flushHeaders()
  }

  async single(value: unknown): Promise<void> {
    if (value instanceof Uint8Array || (value !== undefined && this.#kind !== undefined)) await this.write(value)
    else if (value !== undefined && !this.#ended) return this.#whole(200, this.format.type, this.format.encode(value))
    this.end()
  }

  /** Returns a promise only when the caller has to wait. */
  write(value: unknown): Promise<void> | undefined {
    if (this.#ended) return undefined
    const bytes = value instanceof Uint8Array
    if (this.#kind === undefined) this.#start(bytes ? 'bytes' : 'values')
    if (bytes) {
      if (value.length === 0) this.#connection.response.flushHeaders()
      else this.#connection.response.write(value)
      return this.#connection.room()
    }
    if (this.#text === '') setImmediate(() => this.#send())
    this.#text += this.format.encode(value)
    if (this.#text.length < BATCH && !this.#connection.response.writableNeedDrain) return undefined
    this.#send()
    return this.#connection.room()
  }

  end(): void {
    if (this.#ended) return
    if (this.#kind === undefined)
      this.#start((this.output.length ?? this.output.type) === undefined ? 'values' : 'bytes')
    this.#close(() => this.#connection.response.end())
  }

  fail(error: unknown): void {
    if (this.#ended) return
    if (this.#kind === undefined) this.#whole(statusOf(error), JSON_LINES.type, JSON_LINES.encode(errorObject(error)))
    else this.#failMidway(error)
  }

  #failMidway(error: unknown): void {
    const { request, response } = this.#connection
    const object = errorObject(error)
    if (this.#kind === 'values' && this.format === JSON_LINES) this.#text += JSON_LINES.encode(object)
    if (request.httpVersion === '1.0' || statusOf(error) === 408) {
      // Here the end of the connection would pass for the end of the answer, or the client is not reading at all.
      this.#close(() => reset(request.socket))
    } else if (['sec-fetch-mode', 'x-forwarded-for', 'forwarded', 'via'].some((name) => name in request.headers)) {
      // fetch() cannot read trailers, and proxies drop them. Then only a connection that breaks off shows the failure.
      this.#close(() => request.socket.destroySoon())
    } else {
      const message =
        object.Message.slice(0, MAX_TRAILER / 4)
          .replace(/\p{Cc}/gu, ' ')
          .trim() || 'failed'
      response.addTrailers({ 'X-Stream-Error': Buffer.from(message).toString('latin1') })
      this.#close(() => response.end())
    }
  }

  #start(kind: 'bytes' | 'values'): void {
    const { request, response } = this.#connection
    this.#kind = kind
    if (request.httpVersion !== '1.0') response.setHeader('Trailer', 'X-Stream-Error')
    response.setHeader(kind === 'bytes' ? 'X-Stream-Output' : 'X-Chunked-Output', '1')
    if (this.output.length !== undefined) response.setHeader('X-Content-Length', this.output.length)
    response.writeHead(200, {
      'Content-Type': kind === 'bytes' ? (this.output.type ?? 'text/plain') : this.format.type,
    })
  }

  #whole(status: number, type: string, text: string): void {
    const { response } = this.#connection
    if (status === 408) response.setHeader('Connection', 'close')
    response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(outputOf(text)) })
    this.#text = text
    this.#close(() => response.end())
  }

  #close(end: () => void): void {
    this.#send()
    this.#ended = true
    this.#connection.finish(end)
  }

  #send(): void {
    if (this.#text !== '') this.#connection.response.write(outputOf(this.#text))
    this.#text = ''
  }
}

function reset(socket: Socket): void {
  // Only plain TCP can be reset.
  if (socket.localPort === undefined || 'encrypted' in socket) socket.destroy()
  else socket.resetAndDestroy()
}
