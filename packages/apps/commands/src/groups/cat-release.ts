import { MessageChannel } from 'node:worker_threads'

/** Anything smaller may lie in a pool that Node shares among buffers. */
const OWN_FROM = 64 * 1024
/** Around a leaf's bytes there are only a record's header and the dag-pb envelope. */
const ENVELOPE = 512

/**
 * Gives a function that frees a chunk at once, by sending its buffer to a closed port. Left to the collector, chunks
 * pile up for 64 MiB, and each new one costs fresh pages. Only for chunks that nobody else holds: the disk store reads
 * each block into a buffer of its own.
 */
export function chunkReleaser(): (chunk: Uint8Array) => void {
  let port: MessageChannel['port1'] | undefined
  return ({ buffer, length }) => {
    if (length < OWN_FROM || buffer.byteLength - length > ENVELOPE) return
    if (port === undefined) {
      port = new MessageChannel().port1
      port.close()
    }
    port.postMessage(undefined, [buffer as ArrayBuffer])
  }
}
