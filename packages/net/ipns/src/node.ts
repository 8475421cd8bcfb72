/**
 * The DNS resolver for DNSLink that needs Node: plain DNS.
 *
 * @module
 */

import { Resolver } from 'node:dns/promises'
import { decodeName } from '@hashloom/filenames'
import { type DnsResolver, HashloomError, hasCode } from '@hashloom/interface'

/** Plain DNS, through the system's servers, or through `servers` such as `127.0.0.1:5353`. It gives no TTLs. */
export function systemDns({ servers }: { readonly servers?: readonly string[] | undefined } = {}): DnsResolver {
  // One for each query, since a resolver can only cancel all of its queries at once.
  function open(): Resolver {
    const resolver = new Resolver({ timeout: 3000, tries: 2 })
    try {
      if (servers !== undefined) resolver.setServers(servers)
    } catch {
      throw new HashloomError('ERR_INVALID', `${JSON.stringify(servers?.join())} is not the address of a DNS server`)
    }
    return resolver
  }
  if (servers !== undefined) open()

  return async (domain, { signal }) => {
    signal?.throwIfAborted()
    const resolver = open()
    const cancel = (): void => resolver.cancel()
    signal?.addEventListener('abort', cancel)
    try {
      // Node gives a character for each byte.
      return (await resolver.resolveTxt(domain)).map((parts) => ({
        text: decodeName(Buffer.from(parts.join(''), 'latin1')),
      }))
    } catch (error) {
      signal?.throwIfAborted()
      if (hasCode(error, 'ENOTFOUND') || hasCode(error, 'ENODATA')) return []
      throw error
    } finally {
      signal?.removeEventListener('abort', cancel)
    }
  }
}
