import type { Streams } from '@hashloom/interface'
import type { Multiaddr } from '@multiformats/multiaddr'
import { parseAddress } from '../addresses.ts'
import type { PresetOptions } from '../options.ts'
import { STUN_PROTOCOL } from '../reach/stun.ts'

/** Answers STUN on the hosts that a relay listens on, and tells its clients the port. Resolves to how to stop. */
export async function answerStun(
  { listen = [], stun }: Pick<PresetOptions, 'listen' | 'stun'>,
  streams: Streams,
  refuses: (sender: Multiaddr) => boolean,
): Promise<() => Promise<void>> {
  const listeners = listen.map((address) => parseAddress(address).getComponents())
  const onTcp = listeners.filter(([host, transport]) => /^ip[46]$/.test(host!.name) && transport?.name === 'tcp')
  if (onTcp.length === 0) return async () => {}
  const { serveStun } = await import('./stun-server.ts')
  const { port, close } = await serveStun({
    hosts: [...new Set(onTcp.map(([host]) => host!.value!))],
    // The number of the TCP port, so that a firewall needs to know only one.
    port: typeof stun === 'number' ? stun : Number(onTcp[0]![1]!.value),
    exact: typeof stun === 'number',
    refuses,
  })
  await streams.handle(STUN_PROTOCOL, async (stream) => {
    await stream.write(Uint8Array.of(port >> 8, port & 0xff))
    await stream.end()
  })
  return close
}
