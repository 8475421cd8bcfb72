import { decodeValue, encodeValue } from '@hashloom/cbor'

/** Whether two values have the same content. Bytes and links are compared by their bytes. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false
  if (Array.isArray(a) || a instanceof Uint8Array) {
    const other = b as ArrayLike<unknown>
    const alike = Array.isArray(a) ? Array.isArray(b) : b instanceof Uint8Array
    return alike && a.length === other.length && a.every((item: unknown, at: number) => sameValue(item, other[at]))
  }
  if (!isPlain(a) || !isPlain(b)) {
    const [x, y] = [a, b] as { multihash?: unknown; bytes?: unknown }[]
    return !isPlain(a) && !isPlain(b) && x!.multihash !== undefined && sameValue(x!.bytes, y!.bytes)
  }
  const names = Object.keys(a)
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && sameValue(a[name], b[name]))
  )
}

/** Whether a value is an object of fields, as opposed to a list, bytes or a link. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype
}

/**
 * A value as it would be read back, so that later changes to the caller's object do not reach the log. What cannot be
 * stored is ERR_INVALID, with its path from `name`.
 */
export function copyOf<Value>(value: Value, name?: string): Value {
  return (plainCopy(value, 16) ?? decodeValue(encodeValue(value, { name }))) as Value
}

/** Much quicker, for JSON that is not deep. Undefined for anything else. */
function plainCopy(value: unknown, depth: number): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : undefined
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value
  const list = Array.isArray(value)
  if (depth === 0 || !(list || isPlain(value))) return undefined
  const copy = (list ? [] : {}) as Record<string, unknown>
  for (const name of list ? value.keys() : Object.keys(value)) {
    const member = plainCopy((value as Record<string, unknown>)[name], depth - 1)
    if (member === undefined || name === '__proto__') return undefined
    copy[name] = member
  }
  return copy
}
