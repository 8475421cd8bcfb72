import { Socket } from 'node:net'
import type { MultiaddrConnection } from '@libp2p/interface'

/** Beyond this the connection takes no more until the socket has drained. */
const HIGH_WATER = 1024 * 1024

interface TcpConnection {
  readonly socket?: unknown
  sendData?(pieces: Iterable<Uint8Array> & { readonly byteLength: number }): { sentBytes: number; canSendMore: boolean }
}

/**
 * The TCP transport makes a system call, and a packet, for each piece of a message: a Noise length, a Yamux header, the
 * data, the tag. This has all that is written in one pass of the event loop go out in one.
 */
export function gatherWrites(connection: MultiaddrConnection): void {
  const tcp = connection as TcpConnection
  const { socket } = tcp
  if (!(socket instanceof Socket) || tcp.sendData === undefined) return
  tcp.sendData = (pieces) => {
    if (socket.writableCorked === 0) {
      socket.cork()
      process.nextTick(() => socket.uncork())
    }
    for (const piece of pieces) socket.write(piece)
    return {
      sentBytes: pieces.byteLength,
      canSendMore: socket.writableLength < HIGH_WATER || !socket.writableNeedDrain,
    }
  }
}
