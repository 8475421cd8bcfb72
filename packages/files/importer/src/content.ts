import type { Lender } from '@hashloom/interface'
import { type AbortOptions, HashloomError, messageOf } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { checkText, encodeText } from '@hashloom/text'
import { blobPieces } from './blob-pieces.ts'

/** A string stands for its UTF-8 bytes. One with half a surrogate pair has none, and is refused. */
export type Bytes = string | ArrayBufferView | ArrayBuffer

/** The content of one file. A source may reuse a piece once the next has been asked for. */
export type Content = Bytes | Blob | Response | URL | ReadableStream<Bytes> | AsyncIterable<Bytes> | Iterable<Bytes>

const CONTENT = 'the content of the file'

/** Undefined if `value` is not `Bytes`. */
export function toBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value
  if (typeof value === 'string') return encodeText(value, CONTENT)
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined
}

/** The bytes of any content: all of them if they are at hand, or else pieces, each valid until the next is asked for. */
export function contentBytes(content: Content, options?: AbortOptions): Uint8Array | AsyncIterable<Uint8Array> {
  return openContent(content, options)
}

/** As `contentBytes`. Content of up to `usedAtOnce` bytes may come in a buffer that the next call overwrites. */
export function openContent(
  content: Content,
  { signal }: AbortOptions = {},
  usedAtOnce = 0,
): Uint8Array | AsyncIterable<Uint8Array> {
  const whole = toBytes(content)
  if (whole !== undefined) return whole
  if (typeof content !== 'object' || content === null) throw notContent(content)
  if ('lendPieces' in content) return (content as unknown as Lender).lendPieces(usedAtOnce)
  if ('getReader' in content) return checked(streamPieces(content, signal))
  if (Symbol.asyncIterator in content || Symbol.iterator in content) return checked(content as Iterable<unknown>)
  if (content instanceof Blob) return blobPieces(content)
  if (content instanceof URL || content instanceof Response) return download(content, signal)
  throw notContent(content)
}

async function* checked(pieces: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<Uint8Array> {
  // Text may be split between the two halves of a character.
  let half = ''
  for await (const piece of pieces) {
    if (typeof piece === 'string') {
      const text = half + piece
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
      yield encodeText(text.slice(0, text.length - half.length), CONTENT)
      continue
    }
    const bytes = toBytes(piece)
    if (bytes === undefined) throw notContent(piece)
    checkText(half, CONTENT)
    yield bytes
  }
  checkText(half, CONTENT)
}

/** Safari cannot iterate a stream, and an iterator could not be stopped while it waits. */
export async function* streamPieces<T>(stream: ReadableStream<T>, signal?: AbortSignal): AsyncGenerator<T> {
  const reader = stream.getReader()
  // A stream that has failed reports it through `read`.
  const cancel = (): void => void reader.cancel(signal?.reason).catch(() => {})
  const stopListening = onAbort(signal, cancel)
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value
    signal?.throwIfAborted()
  } finally {
    stopListening()
    cancel()
    reader.releaseLock()
  }
}

async function* download(source: URL | Response, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  // Without the query and the user's name and password, which may be secrets.
  const { protocol, host, pathname } = source instanceof URL ? source : new URL(source.url || 'response:')
  const name = host === '' ? `the ${protocol.slice(0, -1)} source` : `${protocol}//${host}${pathname}`
  try {
    const response = source instanceof URL ? await fetch(source, { signal }) : source
    if (!response.ok) {
      await response.body?.cancel()
      const code = { 401: 'ERR_DENIED', 403: 'ERR_DENIED', 404: 'ERR_NOT_FOUND' } as const
      throw new HashloomError(code[response.status as 404] ?? 'ERR_IO', `${name} answered ${response.status}`)
    }
    if (response.body !== null) yield* streamPieces(response.body, signal)
  } catch (cause) {
    if (cause instanceof HashloomError || signal?.aborted) throw cause
    throw new HashloomError('ERR_IO', `cannot download ${name}: ${messageOf((cause as Error).cause ?? cause)}`, {
      cause,
    })
  }
}

function notContent(value: unknown): HashloomError {
  const isEntry = typeof value === 'object' && value !== null && ('path' in value || 'content' in value)
  return new HashloomError(
    'ERR_INVALID',
    isEntry
      ? 'got an entry where the content of one file should be; entries go to addAll or importEntries'
      : `the content of a file is a string, bytes, a Blob, a URL or a stream of bytes, not ${kindOf(value)}`,
  )
}

export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  return `a value of type ${typeof value === 'object' ? (value.constructor?.name ?? 'object') : typeof value}`
}
