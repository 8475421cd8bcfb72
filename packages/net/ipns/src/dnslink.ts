import { formatContentPath, parseContentPath } from '@hashloom/dag/paths'
import { type DnsResolver, HashloomError, messageOf, type NameLookupOptions } from '@hashloom/interface'
import QuickLRU from 'quick-lru'

/** For a resolver that does not tell. */
const DEFAULT_TTL = 60_000

/** The domain in lower case and in ASCII, with no final dot. Undefined if `text` is not one. */
export function asDomain(text: string): string | undefined {
  if (text.length > 1024 || /[\s/:@?#%\\]/.test(text) || !URL.canParse(`http://${text}`)) return undefined
  const domain = new URL(`http://${text}`).hostname.replace(/\.$/, '')
  const isDomain = domain.length <= 244 && /^([\w-]{1,63}\.)+[a-z][\w-]{0,62}$/.test(domain)
  return isDomain ? domain : undefined
}

/** Returns the function that finds where a domain's DNSLink points, and for how much longer that holds. */
export function dnsLinkFinder(
  dns: DnsResolver | undefined,
  maxCacheTtl: number,
): (domain: string, options: NameLookupOptions) => Promise<{ value: string; ttl: number }> {
  // Bounded, since anyone who can ask a gateway can make it look up a name.
  const cache = new QuickLRU<string, { value: string; until: number }>({ maxSize: 1024 })

  return async (domain, { noCache, signal }) => {
    const notFound = (why: string): HashloomError =>
      new HashloomError('ERR_NOT_FOUND', `could not resolve name ${domain}: ${why}`)
    const cached = noCache ? undefined : cache.get(domain)
    if (cached !== undefined && cached.until > Date.now())
      return { value: cached.value, ttl: cached.until - Date.now() }
    if (dns === undefined) throw notFound('no DNS resolver is set; give one as names.dns, or in DNS.Resolvers')

    const answers = await dns(`_dnslink.${domain}`, { signal }).catch((cause) => {
      signal?.throwIfAborted()
      if (cause instanceof HashloomError) throw cause
      throw new HashloomError('ERR_UNREACHABLE', `cannot look up _dnslink.${domain}: ${messageOf(cause)}`, { cause })
    })
    const links = answers.flatMap(({ text, ttl = DEFAULT_TTL }) => linkIn(text).map((value) => ({ value, ttl })))
    if (links[0] === undefined) throw notFound(`_dnslink.${domain} has no TXT record of the form dnslink=/ipfs/…`)
    const { value } = links[0]
    // Answers come in any order, so taking one of several would make a site flicker.
    if (links.some((link) => link.value !== value))
      throw new HashloomError('ERR_CORRUPT', `could not resolve name ${domain}: it has more than one DNSLink`)
    const ttl = Math.min(links[0].ttl, maxCacheTtl)
    cache.set(domain, { value, until: Date.now() + ttl })
    return { value, ttl }
  }
}

/** The path in a TXT record, if it is a DNSLink that leads to IPFS. Others may share the domain. */
function linkIn(text: string): string[] {
  if (!text.startsWith('dnslink=')) return []
  try {
    return [formatContentPath(parseContentPath(text.slice('dnslink='.length).trim()))]
  } catch {
    return []
  }
}
