import type { Moment } from '@hashloom/drive'
import { HashloomError } from '@hashloom/interface'
import { parseDuration } from '../../duration.ts'

export const TIME_HELP = 'a local time such as "2026-03-01 14:30", one with a zone, or how long ago, such as 2h or 7d'

/** Milliseconds from a duration, which here may count days too. */
export function parseAge(text: string, what: string): number {
  const age = parseDuration(
    text.replace(/^(\d+)d/, (_, days) => `${days * 24}h`),
    what,
  )
  if (age >= 0) return age
  throw new HashloomError('ERR_INVALID', `${what} must not be negative`)
}

export function parseTime(text: string, what: string): Date {
  if (/^\d[\d.]*[dhms]/.test(text)) return new Date(Date.now() - parseAge(text, what))
  const [, day, clock = '00:00', zone = ''] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? []
  const time = new Date(`${day}T${clock}${zone}`)
  // The 31st of February would be taken for a day in March.
  if (!Number.isNaN(time.getTime()) && new Date(day!).toISOString().startsWith(day!)) return time
  throw new HashloomError('ERR_INVALID', `${what} takes ${TIME_HELP}, not ${JSON.stringify(text)}`)
}

/** A time, or the hash of an entry. */
export function parseMoment(text: string, what: string): Moment {
  return text.startsWith('zdpu') ? { version: text } : { before: parseTime(text, what) }
}

/** In the local zone, in a form that `parseTime` takes. */
export function formatTime(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace('T', ' ')
}
