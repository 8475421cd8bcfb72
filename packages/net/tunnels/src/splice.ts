import type { Socket } from 'node:net'
import type { PeerStream } from '@hashloom/interface'

/** Ends a socket with a reset, so that its other end does not take what it has for the whole. */
export function reset(socket: Socket): void {
  // No reset can be sent on a socket that is not yet connected, or that is shutting down.
  if (socket.connecting || socket.destroyed || socket.writableEnded) socket.destroy()
  else socket.resetAndDestroy()
}

/** Copies both ways, each at the pace of its reader. Either way may end while the other goes on. */
export async function splice(socket: Socket, stream: PeerStream): Promise<void> {
  async function outward(): Promise<void> {
    for await (const chunk of socket.iterator({ destroyOnReturn: false })) await stream.write(chunk)
    await stream.end()
  }
  async function inward(): Promise<void> {
    for await (const chunk of stream) {
      await new Promise<void>((resolve, reject) => socket.write(chunk, (error) => (error ? reject(error) : resolve())))
    }
    socket.end()
  }
  await Promise.all([outward(), inward()])
}
