import { createHash, timingSafeEqual } from 'node:crypto'
import type { Config } from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { checkText } from '@hashloom/text'

/** One entry of `API.Authorizations`. */
export interface Authorization {
  /** The value of the Authorization header. */
  readonly header: string
  readonly paths: readonly string[]
}

/** The header for a secret as Kubo writes one: `bearer:token`, `basic:user:password`, `basic:base64`, or a bare token. */
export function authorizationHeader(secret: string): string {
  checkText(secret, 'a secret')
  const [, scheme = 'bearer', value = ''] = /^(?:([^:]*):)?(.*)$/s.exec(secret)!
  if (scheme === 'basic' && value.includes(':')) return `Basic ${Buffer.from(value).toString('base64')}`
  if (/^(basic|bearer)$/.test(scheme) && /^[ -~]+$/.test(value)) {
    return `${scheme === 'basic' ? 'Basic' : 'Bearer'} ${value}`
  }
  throw new HashloomError('ERR_INVALID', 'a secret is "bearer:TOKEN", "basic:USER:PASSWORD" or a token with no colon')
}

/** An entry that cannot be read is an error, since leaving it out could leave the server open. */
export function readAuthorizations(config: Config): Authorization[] {
  const entries = config.get('API.Authorizations') ?? {}
  if (typeof entries !== 'object') throw new HashloomError('ERR_INVALID', 'API.Authorizations is not a map')
  return Object.entries(entries).map(([user, entry]) => {
    const { AuthSecret: secret, AllowedPaths: paths } = entry ?? {}
    if (typeof secret !== 'string' || !(Array.isArray(paths ?? []) && (paths ?? []).every(isText))) {
      throw new HashloomError('ERR_INVALID', `API.Authorizations.${user} needs an AuthSecret and a list AllowedPaths`)
    }
    return { header: authorizationHeader(secret), paths: paths ?? [] }
  })
}

const isText = (value: unknown): boolean => typeof value === 'string'

/** A path covers those under it, by whole segments: `/api/v0/pin` does not allow `/api/v0/ping`. */
export function allows({ paths }: Authorization, path: string): boolean {
  // Kubo's client asks for the version before every command.
  return path === '/api/v0/version' || paths.some((each) => `${path}/`.startsWith(each.replace(/\/?$/, '/')))
}

export function presents(header: string | undefined, authorization: Authorization): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(header ?? ''), digest(authorization.header))
}
