import { HashloomError } from '@hashloom/interface'

/** With the flag `u`, a whole pair is one character, so this finds only halves. */
const HALF_PAIR = /\p{Surrogate}/u
/** A byte order mark is a character like any other in a name or a value. */
const EXACT = { fatal: true, ignoreBOM: true }
const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', EXACT)

/** Whether UTF-8 can hold `text`: it has no half of a surrogate pair, as a cut through an emoji leaves. */
export function isWellFormed(text: string): boolean {
  return !HALF_PAIR.test(text)
}

/**
 * Throws ERR_INVALID unless UTF-8 can hold `text`. `what` starts the message, as in "the key". The message gives the
 * position and never the text, so it is safe for a password.
 */
export function checkText(text: string, what: string): void {
  const at = text.search(HALF_PAIR)
  if (at === -1) return
  const message = `${what} has half a surrogate pair at index ${at}, which UTF-8 cannot hold; cut text between characters`
  throw new HashloomError('ERR_INVALID', message)
}

/** The UTF-8 of `text`. Throws as `checkText` does. */
export function encodeText(text: string, what: string): Uint8Array<ArrayBuffer> {
  checkText(text, what)
  return encoder.encode(text)
}

/** The text whose UTF-8 is exactly `bytes`. If there is none, throws ERR_INVALID with a message that starts with `what`. */
export function decodeText(bytes: Uint8Array, what: string): string {
  return decodeWith(decoder, bytes, what)
}

/** `decodeText` for a stream, whose chunks may end inside a character. A byte order mark at its start is dropped. */
export async function* decodePieces(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  what: string,
): AsyncGenerator<string, void> {
  const own = new TextDecoder('utf-8', { fatal: true })
  for await (const chunk of chunks) yield decodeWith(own, chunk, what, { stream: true })
  decodeWith(own, undefined, what)
}

function decodeWith(
  using: TextDecoder,
  bytes: Uint8Array | undefined,
  what: string,
  options?: TextDecodeOptions,
): string {
  try {
    return using.decode(bytes, options)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${what} is not valid UTF-8`, { cause })
  }
}
