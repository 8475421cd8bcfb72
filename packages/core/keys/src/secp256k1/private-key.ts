import { HashloomError } from '@hashloom/interface'
import { toHex } from '../hex.ts'

const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n

function isPrivateKey(key: unknown): boolean {
  if (!(key instanceof Uint8Array) || key.length !== 32) return false
  const scalar = BigInt(`0x${toHex(key)}`)
  return scalar > 0n && scalar < ORDER
}

export function checkPrivateKey(key: Uint8Array): void {
  if (!isPrivateKey(key)) {
    throw new HashloomError('ERR_INVALID', 'a secp256k1 private key is 32 bytes, not zero and below the group order')
  }
}

/** A new private key: 32 random bytes that are in the curve's range. */
export function randomSecp256k1Key(): Uint8Array {
  for (;;) {
    const key = crypto.getRandomValues(new Uint8Array(32))
    if (isPrivateKey(key)) return key
  }
}
