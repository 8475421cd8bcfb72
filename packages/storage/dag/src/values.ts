import { asLink } from '@hashloom/cbor'
import { HashloomError, LIMITS } from '@hashloom/interface'

/** The members of a list or a map. Anything else has none. */
export function membersOf(value: unknown): [key: string, member: unknown][] {
  if (!isContainer(value)) return []
  return value instanceof Map ? [...value] : Object.entries(value)
}

/** The member that one segment of a path names, or undefined. Inherited names such as `length` name nothing. */
export function memberOf(value: unknown, key: string): unknown {
  if (!isContainer(value)) return undefined
  if (value instanceof Map) return value.get(key)
  if (Array.isArray(value)) return /^\d+$/.test(key) ? value[Number(key)] : undefined
  return Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && asLink(value) === undefined
}

export function tooDeep(subject: string): HashloomError {
  return new HashloomError('ERR_LIMIT', `${subject} is nested more than ${LIMITS.valueDepth} deep`)
}

/** Whether lists and maps go further down than the limit. One that holds itself does. */
export function isTooDeep(value: unknown, room: number = LIMITS.valueDepth): boolean {
  if (!isContainer(value)) return false
  if (room === 0) return true
  const members = value instanceof Map ? value.values() : Array.isArray(value) ? value : Object.values(value)
  for (const member of members) if (isTooDeep(member, room - 1)) return true
  return false
}
