import { decodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import type { NameHash } from './murmur3.ts'

/** The width of a HAMT's shards, as either number. The default is a fanout of 256. */
export interface HamtOptions {
  /** Slots in a shard: a power of two from 8 to 1024. */
  readonly fanout?: number | undefined
  /** Bits of a name's hash that each level takes: from 3 to 10. */
  readonly bits?: number | undefined
}

export interface Shape {
  readonly fanout: number
  readonly bits: number
  /** The hexadecimal digits of the slot that start each link's name. */
  readonly digits: number
}

export const MURMUR3 = 0x22

export function isFanout(fanout: number): boolean {
  return Number.isInteger(fanout) && fanout >= 8 && fanout <= 1024 && (fanout & (fanout - 1)) === 0
}

export function shapeOf(options: HamtOptions): Shape {
  const { fanout = 2 ** (options.bits ?? 8), bits = 31 - Math.clz32(fanout) } = options
  if (!isFanout(fanout) || 2 ** bits !== fanout) {
    const given = JSON.stringify({ fanout: options.fanout, bits: options.bits })
    throw new HashloomError('ERR_INVALID', `a fanout is 2^bits, a power of two from 8 to 1024, not ${given}`)
  }
  return { fanout, bits, digits: Math.ceil(bits / 4) }
}

/** Whether a hash has bits left for a shard this many levels below the root. */
export function reaches({ bits }: Shape, depth: number): boolean {
  return (depth + 1) * bits <= 64
}

/** Levels take the hash from its most significant bit down. */
export function slotAt({ bits }: Shape, { high, low }: NameHash, depth: number): number {
  const used = depth * bits
  const top = used === 0 ? high : used < 32 ? (high << used) | (low >>> (32 - used)) : low << (used - 32)
  return top >>> (32 - bits)
}

export function collision(a: Uint8Array, b: Uint8Array): HashloomError {
  const [first, second] = [a, b].map((name) => JSON.stringify(decodeName(name)))
  return first === second
    ? new HashloomError('ERR_EXISTS', `a directory cannot hold the name ${first} twice`)
    : new HashloomError('ERR_LIMIT', `${first} and ${second} have one hash, so a sharded directory cannot hold both`)
}
