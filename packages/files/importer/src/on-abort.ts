/** Returns the function that ends this. Any number of calls may share one signal, with no warning from Node. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  const own = signal && AbortSignal.any([signal])
  own?.addEventListener('abort', listener)
  return () => own?.removeEventListener('abort', listener)
}
