import { onTestFinished, vi } from 'vitest'

/** Has the machine report this many cores until the running test ends. */
export function withCores(count: number): void {
  vi.stubGlobal('navigator', { hardwareConcurrency: count })
  onTestFinished(() => void vi.unstubAllGlobals())
}
