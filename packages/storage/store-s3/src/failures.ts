import { TransientError } from '@hashloom/http'
import { type ErrorCode, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { readXml, textOf } from './xml.ts'

export interface Reply {
  readonly status: number
  readonly headers: Headers
  readonly body: Uint8Array
}

/** S3's codes for trouble that passes, though the status is 400 or 409. */
const PASSING = ['RequestTimeout', 'IncompleteBody', 'OperationAborted', 'SlowDown']
/** A session token that has run out is answered with 400, not 403. */
const BAD_TOKEN = ['ExpiredToken', 'InvalidToken', 'TokenRefreshRequired']

/** What a reply that is not a success means. `renewable` says that another attempt would ask for the credentials again. */
export function refusal(action: string, { status, headers, body }: Reply, renewable: boolean): HashloomError {
  const xml = readXml(body, 'Error')
  const name = textOf(xml, 'Code')
  const said = [[status, name].join(' ').trim(), textOf(xml, 'Message')?.slice(0, 300)].filter(Boolean).join(': ')
  const message = `cannot ${action}: the server answered ${said}`
  const error = (code: ErrorCode, advice = ''): HashloomError => new HashloomError(code, message + advice)

  if ((status >= 500 && status !== 501) || status === 429 || status === 408 || PASSING.includes(name ?? '')) {
    return new TransientError('ERR_UNAVAILABLE', message, { headers })
  }
  // The answer to HEAD has no body that would name the token.
  if (
    renewable &&
    (BAD_TOKEN.includes(name ?? '') || (status === 400 && body.length === 0 && !headers.has('x-amz-bucket-region')))
  ) {
    return new TransientError('ERR_DENIED', `${message}; check that the credentials function gives fresh ones`)
  }
  if (BAD_TOKEN.includes(name ?? ''))
    return error('ERR_DENIED', '; give the credentials as a function that renews them')
  if (name === 'RequestTimeTooSkewed') return error('ERR_DENIED', "; set this machine's clock")
  if (status === 401 || status === 403) {
    return error('ERR_DENIED', '; check the credentials, and that they may also list the bucket')
  }
  if (name === 'NoSuchBucket') return error('ERR_INVALID', '; create the bucket first')
  if (status === 404) return error('ERR_NOT_FOUND')
  const region = headers.get('x-amz-bucket-region') ?? textOf(xml, 'Region')
  if (region) return error('ERR_INVALID', `; the bucket is in the region ${region}`)
  // A browser hides the status of a redirect.
  return status < 400 ? error('ERR_INVALID', '; check the endpoint') : error('ERR_REMOTE')
}

/** A store has no other source to go to, so every failure of the connection is worth another attempt. */
export function unreachable(action: string, error: unknown): unknown {
  if (error instanceof HashloomError && !hasCode(error, 'ERR_UNREACHABLE')) return error
  const cause = error instanceof HashloomError ? error.cause : error
  const reason = messageOf((cause as Error | undefined)?.cause ?? cause)
  return new TransientError('ERR_UNREACHABLE', `cannot ${action}: the connection failed: ${reason}`, { cause })
}
