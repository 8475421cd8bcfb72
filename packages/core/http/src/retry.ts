import { type AbortOptions, type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'
import { pause } from '@hashloom/tasks'

const LONGEST_BACK_OFF = 20_000
/** A caller is better served by the error than by a longer wait. */
const LONGEST_RETRY_AFTER = 120_000
const BUSY = [429, 502, 503, 504]
/** Node's codes for a connection that was made and then lost. A browser gives no code. */
const RESET = ['ECONNRESET', 'EPIPE', 'UND_ERR_SOCKET']

/** How often, and how soon, a request is made again. */
export interface RetryOptions {
  /** Further attempts after a dropped connection or a busy server. The default is 5. */
  readonly retries?: number | undefined
  /** Milliseconds before the first retry, at most. It doubles with each, up to 20 seconds. The default is 200. */
  readonly retryDelay?: number | undefined
}

/** A failure that may pass, so that the same request is worth making again. */
export class TransientError extends HashloomError {
  /** The milliseconds that the server's `Retry-After` header asks for, or 0. */
  readonly retryAfter: number

  /** `headers` are those of the answer, if there was one. */
  constructor(code: ErrorCode, message: string, { headers, ...options }: ErrorOptions & { headers?: Headers } = {}) {
    const wait = headers === undefined ? 0 : retryAfter(headers)
    super(code, wait > 0 ? `${message}, and asks for a wait of ${Math.ceil(wait / 1000)} s` : message, options)
    this.retryAfter = wait
  }
}

/** The header holds seconds or a date. A date is taken against the server's own clock, which may differ from ours. */
function retryAfter(headers: Headers): number {
  const value = headers.get('retry-after') ?? ''
  if (/^\d+$/.test(value)) return Number(value) * 1000
  const now = Date.parse(headers.get('date') ?? '') || Date.now()
  return Math.max(0, Date.parse(value) - now || 0)
}

/** The error for an answer that is no success. It is transient for 429, 502, 503 and 504. */
export function statusError({ status, headers }: Response, code: ErrorCode, message: string): HashloomError {
  return BUSY.includes(status) ? new TransientError(code, message, { headers }) : new HashloomError(code, message)
}

/**
 * ERR_UNREACHABLE for what `fetch`, or the reading of a body, threw: `message`, and then the reason. It is transient if
 * the connection was reset, and not if it was refused or the host is unknown.
 */
export function connectionError(cause: unknown, message: string): HashloomError {
  const reason = (cause as Error | undefined)?.cause ?? cause
  const Failure = RESET.includes(Object(reason).code) ? TransientError : HashloomError
  return new Failure('ERR_UNREACHABLE', `${message}: ${messageOf(reason)}`, { cause })
}

/**
 * The milliseconds to wait after `error`, when `retried` retries have been made. Undefined means give up: the error is
 * not transient, the retries are spent, or the server asks for a wait of over two minutes.
 */
export function retryPause(
  error: unknown,
  retried: number,
  { retries = 5, retryDelay = 200 }: RetryOptions = {},
): number | undefined {
  if (!(error instanceof TransientError && retried < retries) || error.retryAfter > LONGEST_RETRY_AFTER)
    return undefined
  // The jitter keeps clients that failed together from coming back together.
  return error.retryAfter + Math.min(LONGEST_BACK_OFF, retryDelay * 2 ** retried) * (0.5 + Math.random() / 2)
}

/** Calls `attempt`, with the number of retries so far, until it succeeds or `retryPause` gives up. */
export async function retrying<Result>(
  attempt: (retried: number) => Promise<Result>,
  { signal, ...options }: RetryOptions & AbortOptions = {},
): Promise<Result> {
  for (let retried = 0; ; retried++) {
    signal?.throwIfAborted()
    try {
      return await attempt(retried)
    } catch (error) {
      signal?.throwIfAborted()
      const wait = retryPause(error, retried, options)
      if (wait !== undefined) await pause(wait, signal)
      else if (!(error instanceof TransientError)) throw error
      else throw new HashloomError(error.code, `${error.message} (attempt ${retried + 1})`, { cause: error })
    }
  }
}
