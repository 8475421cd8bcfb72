import { type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'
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

/** What a reply that is not a success means. Only ERR_UNAVAILABLE is worth another attempt. */
export function refusal(action: string, { status, headers, body }: Reply): HashloomError {
  const xml = readXml(body, 'Error')
  const name = textOf(xml, 'Code')
  const said = [[status, name].join(' ').trim(), textOf(xml, 'Message')?.slice(0, 300)].filter(Boolean).join(': ')
  const error = (code: ErrorCode, advice = ''): HashloomError =>
    new HashloomError(code, `cannot ${action}: the server answered ${said}${advice}`)

  if ((status >= 500 && status !== 501) || status === 429 || status === 408 || PASSING.includes(name ?? '')) {
    return error('ERR_UNAVAILABLE')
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

export function unreachable(action: string, cause: unknown): HashloomError {
  const reason = messageOf((cause as Error | undefined)?.cause ?? cause)
  return new HashloomError('ERR_UNREACHABLE', `cannot ${action}: the connection failed: ${reason}`, { cause })
}
