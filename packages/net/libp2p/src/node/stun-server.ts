import { createSocket, type RemoteInfo, type Socket } from 'node:dgram'
import { once } from 'node:events'
import { isIPv6 } from 'node:net'
import { HashloomError, messageOf } from '@hashloom/interface'
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr'

// Of STUN (RFC 8489), the one request that WebRTC needs: "which address does this come from?"

const HEADER = 20
const BINDING = { request: 0x0001, success: 0x0101 }
const COOKIE = 0x2112a442
const XOR_MAPPED_ADDRESS = 0x0020

export interface StunOptions {
  /** The IP addresses to listen on. */
  readonly hosts: readonly string[]
  readonly port: number
  /** With false, a port that is taken gives way to a free one. */
  readonly exact: boolean
  refuses(sender: Multiaddr): boolean
}

export interface StunServer {
  readonly port: number
  close(): Promise<void>
}

/** Undefined for anything but a binding request. */
export function stunAnswer(request: Buffer, sender: Multiaddr, port: number): Buffer | undefined {
  if (request.length < HEADER || request.readUInt16BE(0) !== BINDING.request) return undefined
  if (request.readUInt16BE(2) !== request.length - HEADER || request.readUInt32BE(4) !== COOKIE) return undefined
  const ip = sender.bytes.subarray(1)
  const answer = Buffer.alloc(HEADER + 8 + ip.length)
  request.copy(answer, 0, 0, HEADER)
  answer.writeUInt16BE(BINDING.success, 0)
  answer.writeUInt16BE(answer.length - HEADER, 2)
  answer.writeUInt16BE(XOR_MAPPED_ADDRESS, HEADER)
  answer.writeUInt16BE(4 + ip.length, HEADER + 2)
  answer.writeUInt16BE(ip.length === 4 ? 1 : 2, HEADER + 4)
  answer.writeUInt16BE(port ^ (COOKIE >>> 16), HEADER + 6)
  // The mask is the cookie and then the transaction id.
  for (const [index, byte] of ip.entries()) answer[HEADER + 8 + index] = byte ^ request[4 + index]!
  return answer
}

export async function serveStun({ hosts, port: wanted, exact, refuses }: StunOptions): Promise<StunServer> {
  const sockets: Socket[] = []
  const close = async (): Promise<void> =>
    void (await Promise.all(sockets.splice(0).map((socket) => once(socket.close(), 'close'))))

  function answer(socket: Socket, request: Buffer, { address, family, port }: RemoteInfo): void {
    const sender = multiaddr(`/ip${family.at(-1)}/${address.replace(/%.*/, '')}`)
    const bytes = port === 0 || refuses(sender) ? undefined : stunAnswer(request, sender, port)
    // A datagram may be lost anyway, and the client asks again.
    if (bytes !== undefined) socket.send(bytes, port, address, () => {})
  }

  let port = wanted
  for (const host of hosts) {
    const socket = createSocket(isIPv6(host) ? { type: 'udp6', ipv6Only: true } : { type: 'udp4' })
    try {
      await once(socket.bind(port, host), 'listening')
    } catch (cause) {
      socket.close()
      // The public defaults listen on IPv6, which a host may lack.
      if (/^(EAFNOSUPPORT|EADDRNOTAVAIL)$/.test((cause as NodeJS.ErrnoException).code ?? '')) continue
      await close()
      if (!exact && wanted !== 0) return serveStun({ hosts, port: 0, exact, refuses })
      throw new HashloomError('ERR_UNAVAILABLE', `cannot answer STUN: ${messageOf(cause)}`, { cause })
    }
    port = socket.address().port
    sockets.push(socket.on('message', (request, sender) => answer(socket, request, sender)).on('error', () => {}))
  }
  return { port, close }
}
