import type { CID } from 'multiformats/cid'

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'
/** Five digits. A limb times 2^16 is still exact as a double. */
const LIMB = 58 ** 5
const LENGTH = 46

/**
 * The same text as `cid.toString()`, which a test holds it to. For version 0 it makes five digits a step, which saves
 * over a tenth of the CPU time of listing 10,000 files.
 */
export function cidText(cid: CID): string {
  if (cid.version !== 0 || cid.bytes.length !== 34) return cid.toString()
  const { bytes } = cid
  const limbs: number[] = []
  for (let i = 0; i < bytes.length; i += 2) {
    let carry = (bytes[i]! << 8) | bytes[i + 1]!
    for (let j = 0; j < limbs.length; j++) {
      const value = limbs[j]! * 0x10000 + carry
      carry = Math.floor(value / LIMB)
      limbs[j] = value - carry * LIMB
    }
    if (carry > 0) limbs.push(carry)
  }
  const codes = Array<number>(LENGTH)
  for (let place = 0, rest = 0; place < LENGTH; place++) {
    if (place % 5 === 0) rest = limbs[place / 5]! | 0
    codes[LENGTH - 1 - place] = BASE58.charCodeAt(rest % 58)
    rest = (rest / 58) | 0
  }
  return String.fromCharCode(...codes)
}
