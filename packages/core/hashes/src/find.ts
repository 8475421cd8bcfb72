import { type Hasher, HashloomError } from '@hashloom/interface'
import { blake2b256, blake3, identity, sha3_256, sha256, sha512 } from './hashers.ts'
import { rareHashers } from './rare.ts'

const COMMON: readonly Hasher[] = [sha256, sha512, sha3_256, blake2b256, blake3, identity]
const RARE: readonly Hasher[] = /* @__PURE__ */ rareHashers()

/** The hasher with this multihash name or code, among `own` first and then the built-in ones. */
export function findHasher(nameOrCode: string | number, own: readonly Hasher[] = []): Hasher {
  const matches = ({ name, code }: Hasher): boolean => name === nameOrCode || code === nameOrCode
  const hasher = own.find(matches) ?? COMMON.find(matches) ?? RARE.find(matches)
  if (hasher !== undefined) return hasher
  // Go's multihash table has this second name.
  if (nameOrCode === 'sha3') return findHasher('sha3-512', own)
  const wanted = typeof nameOrCode === 'number' ? `0x${nameOrCode.toString(16)}` : JSON.stringify(nameOrCode)
  const usual = [...own, ...COMMON].map(({ name }) => name).join(', ')
  throw new HashloomError('ERR_INVALID', `unknown or insecure hash function ${wanted}; the usual ones are ${usual}`)
}
