import type { IncomingMessage, Server } from 'node:http'
import type { Socket } from 'node:net'

/**
 * Lets a client that has the server as its proxy open a tunnel, which is how it reaches subdomains that its DNS does not
 * know. The tunnel ends at this server whatever host was asked for: nothing is dialled.
 */
export function acceptTunnels(server: Server): void {
  const used = new WeakSet<Socket>()
  server.on('request', ({ socket }) => used.add(socket))
  server.on('connect', ({ socket }: IncomingMessage, _, head) => {
    // An earlier answer may still own the socket, and Node throws if a second takes it.
    if (used.has(socket) || socket.bytesWritten > 0) return void socket.destroy()
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    socket.unshift(head)
    server.emit('connection', socket)
  })
}
