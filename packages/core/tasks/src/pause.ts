import { onAbort } from './abort.ts'

/** Resolves after `milliseconds`, or as soon as the signal is aborted. It never rejects. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let wake = (): void => {}
  const woken = new Promise<void>((resolve) => {
    wake = resolve
  })
  const timer = setTimeout(wake, milliseconds)
  const stopListening = onAbort(signal, wake)
  await woken
  clearTimeout(timer)
  stopListening()
}
