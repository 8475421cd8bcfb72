import { HashloomError, messageOf } from '@hashloom/interface'
import type { PeerId } from '@libp2p/interface'
import { peerIdFromString } from '@libp2p/peer-id'
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr'

export function parseAddress(text: string): Multiaddr {
  try {
    if (typeof text !== 'string' || !/^\/./.test(text))
      throw new Error('it looks like /ip4/127.0.0.1/tcp/4001/p2p/<id>')
    return multiaddr(text.replaceAll('/ipfs/', '/p2p/'))
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a multiaddr: ${messageOf(cause)}`, { cause })
  }
}

export function parsePeerId(text: string): PeerId {
  try {
    return peerIdFromString(text)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a peer id`, { cause })
  }
}

/** The peer that an address leads to, if it ends by naming one. */
export function peerOf(address: Multiaddr): string | undefined {
  const last = address.getComponents().at(-1)
  return last?.name === 'p2p' ? String(parsePeerId(last.value!)) : undefined
}

/** The relay that an address leads through, if it does. */
export function relayOf(address: Multiaddr): string | undefined {
  const parts = address.getComponents()
  const index = parts.findIndex(({ name }) => name === 'p2p-circuit')
  return index < 0 ? undefined : (parts[index - 1]?.value ?? '')
}

/** The address without its final /p2p/<id>. */
export function withoutPeer(address: Multiaddr): string {
  return String(address).replace(/\/p2p\/\w+$/, '')
}

/** Splits a multiaddr into the id in its final `/p2p/<id>` and the place before that. Throws ERR_INVALID. */
export function namedPeer(address: string): { readonly peer: string; readonly place: string } {
  const parsed = parseAddress(address)
  const peer = peerOf(parsed)
  if (peer === undefined) throw new HashloomError('ERR_INVALID', `${address} must end in /p2p/<id>`)
  return { peer, place: withoutPeer(parsed) }
}
