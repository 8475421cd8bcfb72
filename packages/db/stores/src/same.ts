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
