import { messageOf } from '@hashloom/interface'
import { HttpError, type Incoming, type Reply, textReply } from './messages.ts'
import type { GatewayOptions } from './options.ts'
import { errorPage } from './pages/error.ts'
import { pageReply } from './pages/page.ts'
import { isMissingBlock, isMissingName } from './request-blocks.ts'
import { NoRoute, type Route } from './route.ts'
import { encodePath } from './urls.ts'

const STATUSES: Readonly<Record<string, number>> = {
  ERR_INVALID: 400,
  ERR_DENIED: 403,
  ERR_NOT_FOUND: 404,
  ERR_BLOCKED: 410,
  ERR_UNKNOWN_CODEC: 501,
  ERR_CLOSED: 503,
  ERR_TIMEOUT: 504,
}

/** Failures that may pass by themselves, and after how many seconds a client is told to ask again. */
const PASSING = [502, 503, 504]
const RETRY_AFTER = '60'

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status
  const { cause, code = '' } = Object(error) as { cause?: unknown; code?: string }
  return cause instanceof HttpError ? cause.status : (STATUSES[code] ?? 500)
}

/** It carries none of the headers of the response that failed, so that no cache keeps it for a year. */
export function errorReply(error: unknown, request: Incoming, options: GatewayOptions, route?: Route): Reply {
  const status = statusOf(error)
  const message = messageOf(error)
  if (status === 500 && !request.signal.aborted) options.onError?.(error, request.target)
  const headers = {
    ...(PASSING.includes(status) && { 'Retry-After': RETRY_AFTER }),
    ...(error instanceof HttpError && error.headers),
    'X-Content-Type-Options': 'nosniff',
  }
  if (options.htmlErrors === false || !request.header('accept')?.includes('text/html')) {
    return textReply(status, { ...headers, 'Content-Type': 'text/plain; charset=utf-8' }, `${message}\n`)
  }
  const below = isMissingName(error) ? route?.names.length : undefined
  const back = below ? encodePath(route!.target.segments.slice(0, -below), true) : undefined
  return pageReply(
    status,
    headers,
    errorPage({ status, message, missingBlock: isMissingBlock(error), unrouted: error instanceof NoRoute, back }),
  )
}
