import { type Hasher, HashloomError } from '@hashloom/interface'
import { blake2b256, blake3, identity, sha3_256, sha256, sha512 } from './hashers.ts'

/** The hasher with this multihash name or code, among `own` first and then the built-in ones. */
export function findHasher(nameOrCode: string | number, own: readonly Hasher[] = []): Hasher {
  const known = [...own, sha256, sha512, sha3_256, blake2b256, blake3, identity]
  const hasher = known.find(({ name, code }) => name === nameOrCode || code === nameOrCode)
  if (hasher !== undefined) return hasher
  const wanted = typeof nameOrCode === 'number' ? `0x${nameOrCode.toString(16)}` : JSON.stringify(nameOrCode)
  throw new HashloomError(
    'ERR_INVALID',
    `unknown hash function ${wanted}; known are ${known.map(({ name }) => name).join(', ')}`,
  )
}
