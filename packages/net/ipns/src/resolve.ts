import type { ContentPath } from '@hashloom/dag'
import { formatContentPath, parseCid, parseContentPath } from '@hashloom/dag/paths'
import {
  type Denylist,
  type DnsResolver,
  HashloomError,
  messageOf,
  type NameLookupOptions,
  type Names,
  type ResolvedName,
} from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { asDomain, dnsLinkFinder } from './dnslink.ts'
import type { RecordFinder } from './lookup.ts'
import { keyName } from './records.ts'

const MOST_STEPS = 32
const LIBP2P_KEY = 0x72

/** A peer id that was converted like any other version 0 CID has the codec of a file, and needs only that changed. */
function whyNoName(name: string): string {
  try {
    const retry = CID.createV1(LIBP2P_KEY, parseCid(name).multihash).toString()
    keyName(retry)
    return `peer ID represented as CIDv1 require libp2p-key multicodec: retry with /ipns/${retry}`
  } catch {
    return `${JSON.stringify(name.slice(0, 200))} is neither a key nor a domain`
  }
}

/** A bare name is taken to be under `/ipns/`. */
function parseNamePath(input: string): ContentPath {
  if (typeof input !== 'string') throw new HashloomError('ERR_INVALID', `a name is text, not ${typeof input}`)
  return parseContentPath(/^(\/|(ipfs|ipns|dweb):)/i.test(input) ? input : `/ipns/${input}`)
}

export function nameResolver(
  finder: RecordFinder,
  dns: DnsResolver | undefined,
  maxCacheTtl: number,
  denylist?: Denylist,
): Names['resolve'] {
  const findLink = dnsLinkFinder(dns, maxCacheTtl)

  async function step(
    name: string,
    options: NameLookupOptions,
  ): Promise<Omit<ResolvedName, 'path'> & { value: string }> {
    const domain = asDomain(name)
    if (domain !== undefined) return findLink(domain, options)
    let key: string
    try {
      key = keyName(name)
    } catch {
      throw new HashloomError('ERR_INVALID', whyNoName(name))
    }
    const { record, ttl } = await finder.find(key, options)
    return { value: record.value, ttl, validUntil: record.validUntil }
  }

  return async (input, options = {}) => {
    let path = parseNamePath(input)
    let ttl = Number.POSITIVE_INFINITY
    let validUntil: Date | undefined
    for (let steps = 0; path.namespace === 'ipns' && (steps === 0 || options.recursive !== false); steps++) {
      if (steps === MOST_STEPS) {
        throw new HashloomError(
          'ERR_LIMIT',
          `could not resolve name ${input}: it leads through over ${MOST_STEPS} names`,
        )
      }
      await denylist?.check(path.name)
      if (path.segments.length > 0) await denylist?.check(path.name, path.segments)
      const found = await step(path.name, options)
      let target: ContentPath
      try {
        target = parseContentPath(found.value)
      } catch (cause) {
        throw new HashloomError('ERR_CORRUPT', `the name ${path.name} points to an ${messageOf(cause)}`, { cause })
      }
      path = { ...target, segments: [...target.segments, ...path.segments] }
      ttl = Math.min(ttl, found.ttl)
      if (validUntil === undefined || (found.validUntil !== undefined && found.validUntil < validUntil)) {
        validUntil = found.validUntil
      }
    }
    return { path: formatContentPath(path), ttl, validUntil }
  }
}
