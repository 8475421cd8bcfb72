import { HashloomError } from '@hashloom/interface'
import type { MultibaseCodec } from 'multiformats/bases/interface'
import { bases } from 'multiformats/basics'

export type Base = MultibaseCodec<string>

export const BASES: readonly Base[] = Object.values(bases)

/** By name, such as `base36`, or by prefix, such as `k`. */
export function findBase(name: string): Base {
  const base = BASES.find((each) => each.name === name || each.prefix === name)
  if (base !== undefined) return base
  throw new HashloomError('ERR_INVALID', `unsupported multibase encoding: ${name}; 'hashloom multibase list' names all`)
}
