import { HashloomError, messageOf } from '@hashloom/interface'
import { concat } from 'uint8arrays/concat'

export interface HttpOptions {
  /** Sent with every request, for authorisation, say. */
  readonly headers?: Readonly<Record<string, string>> | undefined
  /** In place of the global `fetch`. */
  readonly fetch?: typeof fetch | undefined
}

/** A server's URL, with no trailing slash. */
export function baseUrl(url: string | URL): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (parsed?.protocol !== 'http:' && parsed?.protocol !== 'https:') {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(String(url))} is not an http or https URL`)
  }
  if (parsed.username !== '' || parsed.password !== '') {
    throw new HashloomError('ERR_INVALID', `the URL of ${parsed.host} holds a password: give it in \`headers\``)
  }
  return `${parsed.origin}${parsed.pathname.replace(/\/+$/, '')}`
}

/** Resolves to undefined for 404 and 410, and rejects for any other status that is no success. */
export async function request(
  url: string,
  init: RequestInit & { readonly headers: Record<string, string> },
  { fetch: send = fetch, headers }: HttpOptions,
): Promise<Response | undefined> {
  let response: Response
  try {
    response = await send(url, { ...init, headers: { ...headers, ...init.headers } })
  } catch (error) {
    init.signal?.throwIfAborted()
    const reason = messageOf((error as Error).cause ?? error)
    throw new HashloomError('ERR_UNREACHABLE', `cannot reach ${new URL(url).origin}: ${reason}`, { cause: error })
  }
  if (response.ok) return response
  await response.body?.cancel()
  if (response.status === 404 || response.status === 410) return undefined
  throw new HashloomError('ERR_UNREACHABLE', `${new URL(url).origin} answered with status ${response.status}`)
}

/** The chunks of a body. It fails as soon as there are more than `limit` bytes, whatever the headers say. */
export async function* bodyChunks(response: Response, limit: number): AsyncGenerator<Uint8Array> {
  const reader = response.body?.getReader()
  if (reader === undefined) return
  let size = 0
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      size += next.value.length
      if (size > limit) throw new HashloomError('ERR_LIMIT', `the answer from ${response.url} is over ${limit} bytes`)
      yield next.value
    }
  } finally {
    // If the body has failed, that error is already on its way.
    reader.cancel().catch(() => {})
  }
}

export async function bodyBytes(response: Response, limit: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  for await (const chunk of bodyChunks(response, limit)) chunks.push(chunk)
  return concat(chunks)
}
