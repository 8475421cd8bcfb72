import { IpNet } from '@chainsafe/netmask'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { ConnectionGater, PeerId } from '@libp2p/interface'
import type { Multiaddr } from '@multiformats/multiaddr'
import { parseAddress, parsePeerId, withoutPeer } from './addresses.ts'

/** The deny list, which can be changed while the network runs. Connections that exist are left. */
export interface DenyList {
  /** Takes a peer id, or a range such as `/ip4/10.0.0.0/ipcidr/8`. */
  add(rule: string): void
  /** False if there was no such rule. */
  remove(rule: string): boolean
  /** The rules in force, with those of the option `deny`. */
  list(): string[]
}

type Rule = { readonly peer: string; readonly net?: undefined } | { readonly net: IpNet; readonly peer?: undefined }

/** A peer id, `/p2p/<id>`, `/ip4/<address>`, or `/ip4/<address>/ipcidr/<bits>`; likewise `/ip6`. */
function parseRule(text: string): Rule {
  if (typeof text !== 'string' || !text.startsWith('/')) return { peer: String(parsePeerId(text)) }
  const [first, second, ...rest] = parseAddress(text).getComponents()
  if (first?.name === 'p2p' && second === undefined) return { peer: String(parsePeerId(first.value!)) }
  try {
    if (!/^ip[46]$/.test(first?.name ?? '') || (second?.name ?? 'ipcidr') !== 'ipcidr' || rest.length > 0) {
      throw new Error('it looks like /ip4/10.0.0.0/ipcidr/8')
    }
    return { net: new IpNet(first!.value!, second?.value ?? (first!.name === 'ip4' ? 32 : 128)) }
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${text} is no peer or range of addresses: ${messageOf(cause)}`, { cause })
  }
}

function ipOf(address: Multiaddr): string | undefined {
  return address.getComponents().find(({ name }) => name === 'ip4' || name === 'ip6')?.value
}

/** A filter that drops these addresses, and those in these ranges. */
export function withoutAddresses(rules: readonly string[]): (addresses: Multiaddr[]) => Multiaddr[] {
  const nets = rules.filter((rule) => rule.includes('/ipcidr/')).map((rule) => parseRule(rule).net)
  const exact = rules.map((rule) => String(parseAddress(rule)))
  return (addresses) =>
    addresses.filter((address) => {
      const ip = ipOf(address)
      return !exact.includes(withoutPeer(address)) && (ip === undefined || !nets.some((net) => net?.contains(ip)))
    })
}

/** A peer is let in if no rule of `deny` matches it and, when `allow` is given, one of those does. */
export function createGate(
  allow: readonly string[] | undefined,
  deny: readonly string[] = [],
): { readonly gater: ConnectionGater; readonly denied: DenyList; refusesAddress(address: Multiaddr): boolean } {
  const allowed = allow?.map(parseRule)
  const denied = new Map(deny.map((rule) => [rule, parseRule(rule)]))
  const matches = (rules: Iterable<Rule>, peer: PeerId | undefined, address: Multiaddr | undefined): boolean => {
    const [id, ip] = [peer?.toString(), address && ipOf(address)]
    return [...rules].some(({ peer, net }) => (net === undefined ? peer === id : ip !== undefined && net.contains(ip)))
  }
  // Before the handshake only the address is known, so an allowed peer id gives any address the benefit of the doubt.
  const refusesAddress = (address: Multiaddr): boolean =>
    matches(denied.values(), undefined, address) ||
    (allowed?.every(({ net }) => net !== undefined) === true &&
      ipOf(address) !== undefined &&
      !matches(allowed, undefined, address))
  const refuses = (peer: PeerId, { remoteAddr }: { remoteAddr: Multiaddr }): boolean => {
    // The host in a relayed address is the relay's, and says nothing for the peer.
    const own = remoteAddr.getComponents().some(({ name }) => name === 'p2p-circuit') ? undefined : remoteAddr
    return matches(denied.values(), peer, remoteAddr) || (allowed !== undefined && !matches(allowed, peer, own))
  }

  return {
    gater: {
      denyDialPeer: (peer) => matches(denied.values(), peer, undefined),
      denyDialMultiaddr: refusesAddress,
      denyInboundConnection: ({ remoteAddr }) => refusesAddress(remoteAddr),
      denyInboundEncryptedConnection: refuses,
      denyOutboundEncryptedConnection: refuses,
      // A transport that brings its own encryption skips the two above.
      denyInboundUpgradedConnection: refuses,
      denyOutboundUpgradedConnection: refuses,
    },
    refusesAddress,
    denied: {
      add: (rule) => void denied.set(rule, parseRule(rule)),
      remove: (rule) => denied.delete(rule),
      list: () => [...denied.keys()],
    },
  }
}
