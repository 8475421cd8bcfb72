import type { AddressInfo } from 'node:net'
import { HashloomError, messageOf } from '@hashloom/interface'
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr'

/** `/ipfs/` is the older name of `/p2p/`. */
export function parseAddress(text: string): Multiaddr {
  try {
    if (!text.startsWith('/')) throw new Error('it must start with /')
    return multiaddr(text.replaceAll('/ipfs/', '/p2p/'))
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a multiaddr: ${messageOf(cause)}`, { cause })
  }
}

export function tcpAddress(address: Multiaddr): { host: string; port: number } {
  const [host, port, ...rest] = address.getComponents()
  if (host === undefined || !/^(ip[46]|dns[46]?)$/.test(host.name) || port?.name !== 'tcp' || rest.length > 0) {
    throw new HashloomError('ERR_INVALID', `${address} is not a TCP address such as /ip4/127.0.0.1/tcp/3000`)
  }
  return { host: host.value!, port: Number(port.value) }
}

export function formatAddress({ address, family, port }: AddressInfo): string {
  return `/${family === 'IPv6' ? 'ip6' : 'ip4'}/${address}/tcp/${port}`
}
