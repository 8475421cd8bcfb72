const SLICE_MS = 4

/**
 * Returns a function for a long loop to call at each step, and to await if it gives a promise. Promises that resolve at
 * once never let timers, sockets or other writers run; this does, every few milliseconds.
 */
export function createPacer(): () => Promise<void> | undefined {
  let until = performance.now() + SLICE_MS
  return () => {
    if (performance.now() < until) return undefined
    return new Promise<void>((resolve) => {
      const resume = (): void => {
        until = performance.now() + SLICE_MS
        resolve()
      }
      if (typeof setImmediate === 'function') return void setImmediate(resume)
      // Not a timer, which a tab in the background runs once a second at best.
      const { port1, port2 } = new MessageChannel()
      port1.onmessage = () => {
        port1.close()
        resume()
      }
      port2.postMessage(undefined)
    })
  }
}
