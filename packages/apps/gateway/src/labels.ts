// Roots as DNS labels, which are short and have no case.
import { parseCid } from '@hashloom/dag/paths'
import { base36 } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { decode } from 'multiformats/hashes/digest'
import { HttpError } from './messages.ts'

const LIBP2P_KEY = 0x72
const MAX_LABEL = 63

function fitting(what: string, label: string): string {
  if (label.length <= MAX_LABEL) return label
  throw new HttpError(400, `${what} incompatible with DNS label length limit of ${MAX_LABEL}: ${label}`)
}

/** An IPNS key in any of its spellings, as a CID; undefined if the name is something else, such as a domain. */
export function keyOf(name: string): CID | undefined {
  if (name.includes('.') || name.length > 256) return undefined
  try {
    return CID.createV1(
      LIBP2P_KEY,
      /^(1|Qm)/.test(name) ? decode(base58btc.baseDecode(name)) : parseCid(name).multihash,
    )
  } catch {
    return undefined
  }
}

export function keyText(key: CID): string {
  return key.toString(base36)
}

export function cidLabel(cid: CID): string {
  const label = cid.toV1().toString()
  return cid.code !== LIBP2P_KEY && label.length <= MAX_LABEL ? label : fitting('CID', cid.toV1().toString(base36))
}

export function isDomain(name: string): boolean {
  return name.length <= 253 && /^([a-z\d_-]{1,63}\.)+[a-z_][a-z\d_-]{0,62}\.?$/i.test(name)
}

/** `my.v-long.example` becomes `my-v--long-example`, which one wildcard certificate covers. */
export function inlineDomain(domain: string): string {
  return fitting('DNSLink representation', domain.replaceAll('-', '--').replaceAll('.', '-'))
}

export function domainOfLabel(label: string): string {
  return label.replace(/--?/g, (dashes) => (dashes === '-' ? '.' : '-'))
}
