import { once } from 'node:events'
import { lstatSync, rmSync } from 'node:fs'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { formatHttpAddress, type HttpAddress } from '@hashloom/rpc/internal'
import { acceptTunnels } from './connect.ts'
import { probe } from './probe.ts'

/** How long answers that are under way have to reach their clients when the daemon stops. */
const DRAIN_MS = 1500

export interface Listener {
  /** With the port that was chosen, if 0 was asked for. */
  readonly address: HttpAddress
  close(): Promise<void>
}

/** `flag` is the option that names another address. */
export async function listen(
  address: HttpAddress,
  handler: RequestListener,
  flag: '--api' | '--gateway' | '--pinning',
): Promise<Listener> {
  const where = formatHttpAddress(address)
  if ('port' in address && (address.secure || address.basePath)) {
    throw new HashloomError('ERR_INVALID', `${flag} serves plain HTTP at the root; put a proxy in front for the rest`)
  }
  if ('socketPath' in address) await removeStaleSocket(address.socketPath)
  // RPC's arguments travel in the URL, and one may be the largest value of a database, percent-encoded.
  const maxHeaderSize = (flag === '--api' ? 8192 : 64) * 1024
  // An upload may take hours; the handlers drop a client that stalls.
  const server = createServer({ requestTimeout: 0, maxHeaderSize, keepAlive: true }, handler)
  server.headersTimeout = 60_000
  server.keepAliveTimeout = 65_000
  if (flag === '--gateway') acceptTunnels(server)
  try {
    server.listen('socketPath' in address ? { path: address.socketPath } : { host: address.host, port: address.port })
    await once(server, 'listening')
  } catch (error) {
    const reason = hasCode(error, 'EADDRINUSE') ? 'the address is in use' : messageOf(error)
    throw new HashloomError('ERR_INVALID', `cannot listen on ${where}: ${reason}; ${flag} names another`)
  }
  const bound = server.address() as AddressInfo
  return {
    address: 'socketPath' in address ? address : { host: bound.address, port: bound.port },
    async close() {
      const idle = setInterval(() => server.closeIdleConnections(), 20)
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
      await new Promise((resolve) => server.close(resolve))
      clearInterval(idle)
      clearTimeout(deadline)
    },
  }
}

async function removeStaleSocket(socketPath: string): Promise<void> {
  const isSocket = lstatSync(socketPath, { throwIfNoEntry: false })?.isSocket()
  if (isSocket && (await probe({ socketPath })) === 'absent') rmSync(socketPath)
}
