import { HashloomError, LIMITS } from '@hashloom/interface'

const encoder = /* @__PURE__ */ new TextEncoder()
// A leading U+FEFF is an ordinary character of a name.
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

/** Up to this length, a loop over ASCII beats the call into the platform's coder. */
const SHORT = 64

export function encodeName(name: string): Uint8Array {
  if (name.length > SHORT) return encoder.encode(name)
  const bytes = new Uint8Array(name.length)
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i)
    if (code >= 0x80) return encoder.encode(name)
    bytes[i] = code
  }
  return bytes
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeName(bytes: Uint8Array): string {
  return decoder.decode(bytes)
}

/** The order of a directory's links: by bytes, which JavaScript's order of strings is not. */
export function compareNames(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length)
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i]! - b[i]!
  return a.length - b.length
}

/** Throws ERR_INVALID or ERR_LIMIT unless an entry may be given this name. Returns its bytes. */
export function checkName(name: string): Uint8Array {
  // With the u flag, the class of surrogates matches only a lone one, which has no UTF-8 form.
  if (typeof name !== 'string' || name === '' || name === '.' || name === '..' || /[/\0\p{Cs}]/u.test(name)) {
    throw new HashloomError(
      'ERR_INVALID',
      `${JSON.stringify(name)} cannot name an entry: a name is Unicode text without "/" or NUL, and not "", "." or ".."`,
    )
  }
  const bytes = encodeName(name)
  if (bytes.length > LIMITS.nameSize) {
    const start = JSON.stringify(name.slice(0, 40))
    throw new HashloomError('ERR_LIMIT', `the name ${start}… has ${bytes.length} bytes, over ${LIMITS.nameSize}`)
  }
  return bytes
}
