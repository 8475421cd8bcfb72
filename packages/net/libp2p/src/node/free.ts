import { Socket } from 'node:net'
import { MessageChannel } from 'node:worker_threads'

/**
 * Gives a function that frees a buffer at once, and leaves every view of it empty. Left to the collector, the buffers
 * of a fast download make it mark the whole heap every few megabytes. Node 20 has no `ArrayBuffer.prototype.transfer`.
 */
export function createFree(): ((buffer: ArrayBufferLike) => void) | undefined {
  const { port1 } = new MessageChannel()
  port1.close()
  return (buffer) => port1.postMessage(undefined, [buffer as ArrayBuffer])
}

/** Whether each chunk of this connection has a buffer to itself, which nobody else reads. */
export function ownsChunks(connection: object): boolean {
  return (connection as { socket?: unknown }).socket instanceof Socket
}
