import { getHashes, hash } from 'node:crypto'
import type { HashFunction } from '../platform.ts'

export const sha256: HashFunction = (bytes) => hash('sha256', bytes, 'buffer')
export const sha512: HashFunction = (bytes) => hash('sha512', bytes, 'buffer')
export const sha3: HashFunction = (bytes) => hash('sha3-256', bytes, 'buffer')

/** OpenSSL's function of this name, or `portable` in a build of Node that lacks it. */
export function preferNative(algorithm: string, portable: HashFunction): HashFunction {
  let present: boolean | undefined
  return (bytes) => {
    // Asked on first use, since listing the functions would slow every start.
    present ??= getHashes().includes(algorithm)
    return present ? hash(algorithm, bytes, 'buffer') : portable(bytes)
  }
}
