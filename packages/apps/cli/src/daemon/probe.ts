import type { HttpAddress } from '@hashloom/rpc/internal'

const PATIENCE_MS = 5000
/** With no Host, Node's server answers by itself, and nothing reaches the routes or the log. */
const REQUEST = 'OPTIONS * HTTP/1.1\r\n\r\n'

/** The kernel accepts connections for a server that is suspended, so only an answer shows that it runs. */
export async function probe(address: HttpAddress): Promise<'answers' | 'silent' | 'absent'> {
  const { connect } = await import('node:net')
  const socket = 'socketPath' in address ? connect(address.socketPath) : connect(address.port, address.host)
  try {
    return await new Promise((resolve) => {
      const absent = (): void => resolve('absent')
      socket.setTimeout(PATIENCE_MS, () => resolve('silent'))
      socket
        .on('data', () => resolve('answers'))
        .on('error', absent)
        .on('close', absent)
        .write(REQUEST)
    })
  } finally {
    socket.destroy()
  }
}
