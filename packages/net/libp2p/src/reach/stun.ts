import type { Libp2p } from '@libp2p/interface'
import { parsePeerId, relayOf } from '../addresses.ts'
import { libp2pStreams } from '../streams.ts'

/** The relay answers with two bytes: the UDP port on which it serves STUN, the high byte first. */
export const STUN_PROTOCOL = '/hashloom/stun/1.0.0'

const TIMEOUT_MS = 3000
const MAX_SERVERS = 3

/** The STUN servers of these relays, and of those that carry a circuit of this node's. */
export async function relayIceServers(libp2p: Libp2p, relays: readonly string[]): Promise<RTCIceServer[]> {
  const inUse = libp2p.getConnections().flatMap(({ direct, remoteAddr }) => (direct ? [] : (relayOf(remoteAddr) ?? [])))
  const asked = [...new Set([...inUse, ...relays])].slice(0, MAX_SERVERS)
  // A relay of another make has none.
  const answers = await Promise.allSettled(asked.map((relay) => stunUrl(libp2p, relay)))
  return answers.flatMap((answer) => (answer.status === 'fulfilled' && answer.value ? { urls: answer.value } : []))
}

/** The host is the one by which the relay is reached, so a relay cannot send this node to anybody else. */
async function stunUrl(libp2p: Libp2p, relay: string): Promise<string | undefined> {
  const connection = libp2p.getConnections(parsePeerId(relay)).findLast(({ direct }) => direct)
  const [host] = connection?.remoteAddr.getComponents() ?? []
  if (!/^(ip[46]|dns[46]?)$/.test(host?.name ?? '')) return undefined
  const signal = AbortSignal.timeout(TIMEOUT_MS)
  const stream = await libp2pStreams(libp2p).open(relay, STUN_PROTOCOL, { signal })
  signal.addEventListener('abort', () => stream.abort())
  const bytes: number[] = []
  await stream.end()
  for await (const chunk of stream) if (bytes.push(...chunk.subarray(0, 3)) > 2) return undefined
  const port = bytes[0]! * 256 + bytes[1]!
  return port > 0 ? `stun:${host!.name === 'ip6' ? `[${host!.value}]` : host!.value}:${port}` : undefined
}
