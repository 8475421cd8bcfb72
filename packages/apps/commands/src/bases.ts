import { decodeName, encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import type { MultibaseCodec } from 'multiformats/bases/interface'
import { bases } from 'multiformats/basics'

export type Base = MultibaseCodec<string>

/** In place of the library's, which takes the bytes for UTF-8, and so turns most into U+FFFD. */
const identity: Base = {
  name: 'identity',
  prefix: '\0',
  encoder: { name: 'identity', prefix: '\0', encode: (bytes) => `\0${decodeName(bytes)}` },
  decoder: { decode: (text) => new Uint8Array(encodeName(text.slice(1))) },
}

export const BASES: readonly Base[] = Object.values({ ...bases, identity })

/** By name, such as `base36`, or by prefix, such as `k`. */
export function findBase(name: string): Base {
  const base = BASES.find((each) => each.name === name || each.prefix === name)
  if (base !== undefined) return base
  throw new HashloomError('ERR_INVALID', `unsupported multibase encoding: ${name}; 'hashloom multibase list' names all`)
}
