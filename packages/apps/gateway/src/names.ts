import type { ImmutablePath } from '@hashloom/dag'
import { parseContentPath } from '@hashloom/dag/paths'
import { hasCode, messageOf } from '@hashloom/interface'
import { domainOfLabel, isDomain, keyOf } from './labels.ts'
import { HttpError, quote } from './messages.ts'
import type { NameResolver } from './options.ts'

/** The name was well formed, so whatever goes wrong is not the client's fault. */
export async function lookUp<T>(name: string, signal: AbortSignal, call: () => Promise<T>): Promise<T> {
  try {
    return await call()
  } catch (cause) {
    signal.throwIfAborted()
    if (hasCode(cause, 'ERR_BLOCKED')) throw cause
    const status = hasCode(cause, 'ERR_TIMEOUT') ? 504 : hasCode(cause, 'ERR_CLOSED') ? 503 : 500
    throw new HttpError(status, `failed to resolve /ipns/${name}: ${messageOf(cause)}`, { cause })
  }
}

export async function resolveName(
  names: NameResolver | undefined,
  given: string,
  signal: AbortSignal,
): Promise<{ site: ImmutablePath; ttl: number | undefined }> {
  const name = given.includes('.') || keyOf(given) ? given : domainOfLabel(given)
  if (!isDomain(name) && !keyOf(name)) throw new HttpError(400, `${quote(given)} is neither an IPNS key nor a domain`)
  if (names === undefined) throw new HttpError(501, 'this gateway resolves no names')
  return lookUp(name, signal, async () => {
    const { path, ttl } = await names.resolve(name, { signal })
    const site = parseContentPath(path)
    if (site.namespace === 'ipns') throw new Error(`it leads only to another name, ${site.name}`)
    return { site, ttl }
  })
}
