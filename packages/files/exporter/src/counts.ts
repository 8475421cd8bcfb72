import { HashloomError } from '@hashloom/interface'

/** Throws ERR_INVALID unless each value is undefined, a count from 0, or infinite. */
export function checkCounts(values: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && value >= 0)) continue
    throw new HashloomError(
      'ERR_INVALID',
      `${name} must be a whole number from 0, not ${typeof value === 'string' ? `"${value}"` : value}`,
    )
  }
}
