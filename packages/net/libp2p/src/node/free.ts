import { Socket } from 'node:net'
import { createFree as onNode } from '@hashloom/runtime/node'

export const createFree: () => ((buffer: ArrayBufferLike) => void) | undefined = onNode

/** Whether each chunk of this connection has a buffer to itself, which nobody else reads. */
export function ownsChunks(connection: object): boolean {
  return (connection as { socket?: unknown }).socket instanceof Socket
}
