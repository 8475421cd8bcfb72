// MurmurHash3 x64 128 with seed 0. `murmurhash3js-revisited`, which a test holds this equal to, allocates an array for
// each operation and returns text. Doing without it saves a seventh of the CPU time of importing 10,000 small files from
// memory.

/** The first 64 bits of a name's hash. */
export interface NameHash {
  readonly high: number
  readonly low: number
}

/** A 64-bit word, as two signed halves, that its methods change in place. */
class Word {
  high = 0
  low = 0

  /** Little-endian, with zeros past the end of `bytes`. */
  load(bytes: Uint8Array, offset: number): this {
    this.high = this.low = 0
    for (let i = Math.min(8, bytes.length - offset) - 1; i >= 0; i--) {
      if (i >= 4) this.high = (this.high << 8) | bytes[offset + i]!
      else this.low = (this.low << 8) | bytes[offset + i]!
    }
    return this
  }

  add(high: number, low: number): this {
    const sum = (this.low >>> 0) + (low >>> 0)
    this.high = (this.high + high + (sum > 0xffffffff ? 1 : 0)) | 0
    this.low = sum | 0
    return this
  }

  multiply(high: number, low: number): this {
    const product = Math.imul(this.low, low)
    // The double is off by at most 2^11, so rounding finds the exact carry.
    const carry = Math.round(((this.low >>> 0) * (low >>> 0) - (product >>> 0)) / 2 ** 32)
    this.high = (Math.imul(this.high, low) + Math.imul(this.low, high) + carry) | 0
    this.low = product
    return this
  }

  xor(high: number, low: number): this {
    this.high ^= high
    this.low ^= low
    return this
  }

  /** To the left, by any count but 0 and 32. */
  rotate(count: number): this {
    const high = count < 32 ? this.high : this.low
    const low = count < 32 ? this.low : this.high
    this.high = (high << count) | (low >>> -count)
    this.low = (low << count) | (high >>> -count)
    return this
  }

  avalanche(): this {
    this.xor(0, this.high >>> 1).multiply(0xff51afd7, 0xed558ccd)
    this.xor(0, this.high >>> 1).multiply(0xc4ceb9fe, 0x1a85ec53)
    return this.xor(0, this.high >>> 1)
  }
}

export function hashName(name: Uint8Array): NameHash {
  const h1 = new Word()
  const h2 = new Word()
  const k = new Word()
  for (let at = 0; at < name.length; at += 16) {
    const whole = at + 16 <= name.length
    k.load(name, at).multiply(0x87c37b91, 0x114253d5).rotate(31).multiply(0x4cf5ad43, 0x2745937f)
    h1.xor(k.high, k.low)
    if (whole) h1.rotate(27).add(h2.high, h2.low).multiply(0, 5).add(0, 0x52dce729)
    k.load(name, at + 8)
      .multiply(0x4cf5ad43, 0x2745937f)
      .rotate(33)
      .multiply(0x87c37b91, 0x114253d5)
    h2.xor(k.high, k.low)
    if (whole) h2.rotate(31).add(h1.high, h1.low).multiply(0, 5).add(0, 0x38495ab5)
  }
  h2.xor(0, name.length)
  h1.xor(0, name.length).add(h2.high, h2.low)
  h2.add(h1.high, h1.low).avalanche()
  h1.avalanche().add(h2.high, h2.low)
  return { high: h1.high >>> 0, low: h1.low >>> 0 }
}
