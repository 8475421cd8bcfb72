import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { HashloomError, messageOf } from '@hashloom/interface'
import { decodeText } from '@hashloom/text'

/** Turns a failure of `read` into an error that names the path. */
export function reading<T>(path: string, read: () => T): T {
  try {
    return read()
  } catch (cause) {
    throw new HashloomError('ERR_IO', `cannot read ${path}: ${messageOf(cause)}`, { cause })
  }
}

/** Undefined if there is no such file. */
export function fileAt(path: string): Uint8Array | undefined {
  return existsSync(path) ? reading(path, () => readFileSync(path)) : undefined
}

export function textAt(path: string): string | undefined {
  const bytes = fileAt(path)
  return bytes && decodeText(bytes, path).trim()
}

/** Empty if there is no such folder. */
export function namesIn(path: string): string[] {
  return existsSync(path) ? reading(path, () => readdirSync(path).sort()) : []
}

/** Runs a decoder on what the source holds, and turns its failure into ERR_CORRUPT. */
export function decoding<T>(what: string, decode: () => T): T {
  try {
    return decode()
  } catch (cause) {
    if (cause instanceof HashloomError) throw cause
    // A parser's own message may quote the text, and a configuration holds secrets.
    throw new HashloomError('ERR_CORRUPT', `${what} is damaged`, { cause })
  }
}
