// Tests of what comes from a peer or out of a text.
import { HashloomError } from '@hashloom/interface'

/** The most addresses that a text or a message may name. */
export const MAX_PLACES = 32

export function isBytes(value: unknown, length?: number): value is Uint8Array {
  return value instanceof Uint8Array && (length === undefined || value.length === length)
}

export function isBlocks(value: unknown): value is Uint8Array[] {
  return Array.isArray(value) && value.every((block) => isBytes(block))
}

/** Milliseconds since 1970, within what a Date holds. */
export function isTime(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0 && (value as number) <= 8.64e15
}

export function isAddress(value: unknown): value is string {
  return typeof value === 'string' && /^\/orbitdb\/z\w{40,100}$/.test(value)
}

/** A multiaddr that ends by naming its peer. */
export function isPlace(value: unknown): value is string {
  return typeof value === 'string' && value.length <= 512 && /^\/[!-~]+\/p2p\/[\w-]+$/.test(value)
}

export function isPlaces(value: unknown): value is string[] {
  return Array.isArray(value) && value.length <= MAX_PLACES && value.every(isPlace)
}

export function checkPlaces(places: unknown): asserts places is readonly string[] | undefined {
  if (places === undefined || isPlaces(places)) return
  throw new HashloomError('ERR_INVALID', 'peers is a short list of multiaddrs, each ending in /p2p/<id>')
}

/** The fields of a map, or none. */
export function fieldsOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {}
}
