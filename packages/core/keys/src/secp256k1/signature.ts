const SEQUENCE = 0x30
const INTEGER = 0x02
const SCALAR = 32

/**
 * Writes the R and S of a DER signature as 64 bytes at `offset`, or returns false if it is not the one shortest
 * encoding. Both implementations parse with this, so that they cannot differ on what is well formed.
 */
export function readSignature(der: Uint8Array, target: Uint8Array, offset = 0): boolean {
  if (der[0] !== SEQUENCE || der[1] !== der.length - 2) return false
  let position = 2
  for (let end = offset + SCALAR; end <= offset + 2 * SCALAR; end += SCALAR) {
    let length = der[position + 1] ?? 0
    if (der[position] !== INTEGER || length === 0 || position + 2 + length > der.length) return false
    position += 2
    if (der[position]! >= 0x80) return false
    if (der[position] === 0) {
      if (length === 1 || der[position + 1]! < 0x80) return false
      position++
      length--
    }
    if (length > SCALAR) return false
    for (let index = SCALAR; index > 0; index--) target[end - index] = index > length ? 0 : der[position++]!
  }
  return position === der.length
}
