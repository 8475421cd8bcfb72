/**
 * Gives a function that frees buffers at once, and leaves every view of them empty. Left to the collector, the buffers
 * of a fast transfer make it mark the whole heap every few megabytes. Node 20 has no `ArrayBuffer.prototype.transfer`.
 */
export function createFree(): (...buffers: ArrayBufferLike[]) => void {
  const { port1 } = new MessageChannel()
  port1.close()
  return (...buffers) => port1.postMessage(undefined, buffers as ArrayBuffer[])
}
