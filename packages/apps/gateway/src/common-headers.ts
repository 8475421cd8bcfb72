import { HashloomError } from '@hashloom/interface'
import type { ReplyHeaders } from './messages.ts'
import type { GatewayOptions } from './options.ts'

export const METHODS = 'GET, HEAD, OPTIONS'

/** What a user gives for one of these is added to it. Any other header is replaced. */
const LISTS: ReplyHeaders = {
  'Access-Control-Allow-Headers': 'Content-Type, Range, User-Agent, X-Requested-With',
  'Access-Control-Expose-Headers':
    'Content-Length, Content-Range, X-Chunked-Output, X-Ipfs-Path, X-Ipfs-Roots, X-Stream-Output',
  Vary: 'Accept',
}

/** The headers of every response. Content is public, so by default any origin may read it. */
export function commonHeaders(own: GatewayOptions['headers'] = {}): ReplyHeaders {
  const headers: ReplyHeaders = {
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Allow-Methods': METHODS,
    ...LISTS,
  }
  for (const [given, values] of Object.entries(own)) {
    const name = given.toLowerCase().replace(/\b[a-z]/g, (letter) => letter.toUpperCase())
    const value = [LISTS[name] ?? [], values].flat().join(', ')
    if (!/^[\w-]+$/.test(name) || !/^[\t -~]*$/.test(value)) {
      throw new HashloomError('ERR_INVALID', `${JSON.stringify(`${given}: ${value}`)} is not a valid gateway header`)
    }
    if (value === '') delete headers[name]
    else headers[name] = value
  }
  return headers
}
