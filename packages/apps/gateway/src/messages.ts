// The core works on these plain shapes. `Request` and `Response` cost more to build than a small file does to serve.
import { HashloomError } from '@hashloom/interface'

export interface Incoming {
  readonly method: string
  readonly secure: boolean
  readonly host: string
  /** The path and the query, as they were sent. */
  readonly target: string
  /** By lower-case name. */
  header(name: string): string | undefined
  readonly signal: AbortSignal
}

/** By name, in the case that is sent. */
export type ReplyHeaders = Record<string, string>

/** A body whose first bytes are at hand, so that what fails at once gets a status of its own. */
export interface StreamBody {
  readonly first: readonly Uint8Array[]
  readonly rest: AsyncIterator<Uint8Array, void>
  /** Set if nothing else is left of a block once its chunk is sent. */
  readonly recyclable?: boolean
  /** Takes such a chunk back. */
  readonly recycle?: ((chunk: Uint8Array) => void) | undefined
}

export interface Reply {
  readonly status: number
  readonly headers: ReplyHeaders
  readonly body?: Uint8Array | StreamBody | undefined
  /** A file's content, which unlike a listing does not depend on what else is stored. */
  readonly isFile?: boolean
}

/** A failure whose status is known. */
export class HttpError extends HashloomError {
  readonly status: number
  readonly headers: ReplyHeaders

  constructor(status: number, message: string, options: ErrorOptions & { readonly headers?: ReplyHeaders } = {}) {
    super(status === 404 ? 'ERR_NOT_FOUND' : status === 400 ? 'ERR_INVALID' : 'ERR_HTTP', message, options)
    this.status = status
    this.headers = options.headers ?? {}
  }
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 300 ? `${text.slice(0, 300)}…` : text)
}

export function redirect(status: number, location: string): Reply {
  return { status, headers: { Location: location, 'Content-Length': '0' } }
}

export function textReply(status: number, headers: ReplyHeaders, text: string): Reply {
  const body = new TextEncoder().encode(text)
  return { status, headers: { ...headers, 'Content-Length': `${body.length}` }, body }
}

/** Reads at least `length` bytes of `source`, or all of it. */
export async function startBody(source: AsyncIterable<Uint8Array, void>, length = 1): Promise<StreamBody> {
  const rest = source[Symbol.asyncIterator]()
  const first: Uint8Array[] = []
  for (let size = 0; size < length; ) {
    const { done, value } = await rest.next()
    if (done) break
    first.push(value)
    size += value.length
  }
  return { first, rest }
}
