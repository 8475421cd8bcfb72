import type { Connection } from '@libp2p/interface'

/** Nobody serves this. To refuse it, a peer must have accepted the connection and be reading from it. */
const PROBE = '/hashloom/probe'

export const isRefusal = (error: unknown): boolean => (error as Error | null)?.name === 'UnsupportedProtocolError'

/** Whether the peer answers on this connection within so many milliseconds. */
export async function answers(connection: Connection, within: number): Promise<boolean> {
  try {
    const options = { signal: AbortSignal.timeout(within), runOnLimitedConnection: true }
    await (await connection.newStream(PROBE, options)).close()
    return true
  } catch (error) {
    return isRefusal(error)
  }
}
