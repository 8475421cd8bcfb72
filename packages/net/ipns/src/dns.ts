/**
 * DNS resolvers for DNSLink that run anywhere: over HTTPS, and chosen by domain.
 *
 * @module
 */

import { decodeName, encodeName } from '@hashloom/filenames'
import { bodyBytes } from '@hashloom/http'
import { type DnsResolver, HashloomError } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import { base64url } from 'multiformats/bases/base64'
import { concat } from 'uint8arrays/concat'

const TIMEOUT = 10_000
const MESSAGE_LIMIT = 65_535
const NO_SUCH_DOMAIN = 3

/** DNS over HTTPS (RFC 8484), at a URL such as `https://example.net/dns-query`. */
export function dnsOverHttps(url: string): DnsResolver {
  if (!/^https?:/.test(url) || !URL.canParse(url)) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(url)} is not the URL of a DNS over HTTPS server`)
  }
  return async (name, { signal }) => {
    const { decode, encode, RECURSION_DESIRED } = await import('@dnsquery/dns-packet')
    const target = new URL(url)
    const query = encode({ type: 'query', id: 0, flags: RECURSION_DESIRED, questions: [{ type: 'TXT', name }] })
    target.searchParams.set('dns', base64url.baseEncode(query))
    const message = await withSignal({ signal, timeout: TIMEOUT }, async (signal) => {
      const response = await fetch(target, { headers: { accept: 'application/dns-message' }, signal })
      const body = await bodyBytes(response, { limit: MESSAGE_LIMIT, what: `the answer from ${target.host}`, signal })
      if (!response.ok) throw new Error(`${target.host} answered ${response.status}`)
      return body
    })
    const { flags = 0, answers = [] } = decode(message)
    const code = flags & 0xf
    if (code !== 0 && code !== NO_SUCH_DOMAIN) throw new Error(`${target.host} answered with DNS error ${code}`)
    // Through an alias, the answer holds only as long as every step does.
    const ttl = 1000 * Math.min(...answers.map((answer) => ('ttl' in answer ? (answer.ttl ?? 0) : 0)))
    // A long text comes in parts, which may be cut inside a character.
    const textOf = (parts: readonly (string | Uint8Array)[]): string =>
      decodeName(concat(parts.map((part) => (typeof part === 'string' ? encodeName(part) : part))))
    return answers.flatMap((answer) => (answer.type === 'TXT' ? [{ text: textOf([answer.data].flat()), ttl }] : []))
  }
}

/** Sends each query to the resolver of its longest suffix, such as `eth`. The suffix `.` takes all the rest. */
export function dnsByDomain(resolvers: Readonly<Record<string, DnsResolver>>): DnsResolver {
  const dotted = (domain: string): string => `.${domain.toLowerCase()}.`.replace(/\.+/g, '.')
  const routes = Object.entries(resolvers)
    .map(([suffix, resolver]) => ({ suffix: dotted(suffix), resolver }))
    .sort((a, b) => b.suffix.length - a.suffix.length)
  return async (domain, options) => {
    const route = routes.find(({ suffix }) => dotted(domain).endsWith(suffix))
    if (route === undefined) throw new HashloomError('ERR_NOT_FOUND', `no DNS resolver is set for ${domain}`)
    return route.resolver(domain, options)
  }
}
