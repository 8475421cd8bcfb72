import { connectionError, statusError } from '@hashloom/http'
import { HashloomError } from '@hashloom/interface'

/** What the requests to one server are sent with. */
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
    throw connectionError(error, `cannot reach ${new URL(url).origin}`)
  }
  if (response.ok) return response
  await response.body?.cancel()
  if (response.status === 404 || response.status === 410) return undefined
  throw statusError(response, 'ERR_UNREACHABLE', `${new URL(url).origin} answered with status ${response.status}`)
}
