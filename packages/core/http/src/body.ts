import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { concat } from 'uint8arrays/concat'
import { connectionError } from './retry.ts'

/** How a body is read. `signal` is the one that `fetch` was given. */
export interface BodyOptions extends AbortOptions {
  /** The most bytes to take, whatever the headers say. More is ERR_LIMIT. */
  readonly limit: number
  /** Starts the message of an error, as in "the answer from example.net". */
  readonly what: string
}

/** The chunks of a body. One that breaks off is a `connectionError`. Leaving the loop early cancels the rest. */
export async function* bodyChunks(
  { body }: Response,
  { limit, what, signal }: BodyOptions,
): AsyncGenerator<Uint8Array, void> {
  // Safari cannot iterate a stream.
  const reader = body?.getReader()
  if (reader === undefined) return
  function fail(cause: unknown): never {
    signal?.throwIfAborted()
    throw connectionError(cause, `${what} broke off, as the connection failed`)
  }
  try {
    for (let size = 0; ; ) {
      const { done, value } = await reader.read().catch(fail)
      if (done) return
      size += value.length
      if (size > limit) throw new HashloomError('ERR_LIMIT', `${what} is over ${limit} bytes`)
      yield value
    }
  } finally {
    // If the body has failed, that error is already on its way.
    reader.cancel().catch(() => {})
  }
}

/** The whole of a body. It fails as `bodyChunks` does. */
export async function bodyBytes(response: Response, options: BodyOptions): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  for await (const chunk of bodyChunks(response, options)) chunks.push(chunk)
  return concat(chunks)
}
