/**
 * What Hashloom's HTTP clients share: retries with back-off and `Retry-After`, and reading an answer up to a limit.
 *
 * @example
 * ```js
 * import { bodyBytes, retrying, statusError } from '@hashloom/http'
 *
 * // In place of `fetch`: a server that is busy at first.
 * const answers = [new Response('', { status: 503 }), new Response('hello')]
 *
 * const bytes = await retrying(async () => {
 *   const response = answers.shift()
 *   if (!response.ok) throw statusError(response, 'ERR_REMOTE', `the server answered ${response.status}`)
 *   return bodyBytes(response, { limit: 1024, what: 'the greeting' })
 * })
 * console.log(new TextDecoder().decode(bytes)) // => hello
 * ```
 *
 * @module
 */

export { type BodyOptions, bodyBytes, bodyChunks } from './body.ts'
export { connectionError, type RetryOptions, retrying, retryPause, statusError, TransientError } from './retry.ts'
