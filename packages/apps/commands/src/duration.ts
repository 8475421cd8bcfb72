import { HashloomError } from '@hashloom/interface'

const UNITS: Readonly<Record<string, number>> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1e3, m: 6e4, h: 3.6e6 }
const PART = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/gy

/** Milliseconds from a duration as Go writes it, such as `1h30m` or `250ms`. `what` names it in the error. */
export function parseDuration(text: string, what: string): number {
  const unsigned = text.replace(/^[+-]/, '')
  if (unsigned === '0') return 0
  const parts = [...unsigned.matchAll(PART)]
  if (unsigned === '' || parts.map(([whole]) => whole).join('') !== unsigned) {
    throw new HashloomError('ERR_INVALID', `${what} takes a duration such as 30s or 1h30m, not ${JSON.stringify(text)}`)
  }
  const total = parts.reduce((sum, [, count, unit]) => sum + Number(count) * UNITS[unit!]!, 0)
  return text.startsWith('-') ? -total : total
}

/** Milliseconds as Go prints a duration. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0) return `-${formatDuration(-milliseconds)}`
  const trimmed = (value: number, digits: number): number => Number(value.toFixed(digits))
  if (milliseconds === 0) return '0s'
  if (milliseconds < 1e-3) return `${Math.round(milliseconds * 1e6)}ns`
  if (milliseconds < 1) return `${trimmed(milliseconds * 1e3, 3)}µs`
  if (milliseconds < 1e3) return `${trimmed(milliseconds, 6)}ms`
  const hours = Math.floor(milliseconds / 3.6e6)
  const minutes = Math.floor(milliseconds / 6e4) % 60
  const seconds = `${trimmed((milliseconds % 6e4) / 1e3, 9)}s`
  return hours > 0 ? `${hours}h${minutes}m${seconds}` : minutes > 0 ? `${minutes}m${seconds}` : seconds
}
