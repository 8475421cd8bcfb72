import { HashloomError } from '@hashloom/interface'
import { formatSize } from '../text.ts'

/** One line of the tour. */
export interface Step {
  readonly step: string
  readonly text: string
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`
}

/** Returns a function that tells how much was done since this call, and how fast. */
export function stopwatch(): (bytes: number) => string {
  const start = performance.now()
  const size = (bytes: number): string => formatSize(Math.round(bytes), { binary: true })
  return (bytes) => {
    const seconds = (performance.now() - start) / 1000
    return `${size(bytes)} in ${seconds.toFixed(2)} s (${size(bytes / seconds)}/s)`
  }
}

export function expectThat(holds: boolean, otherwise: string): void {
  if (!holds) throw new HashloomError('ERR_CORRUPT', otherwise)
}
