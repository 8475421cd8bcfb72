import { parseCid } from '@hashloom/dag'
import { type Change, HashloomError, LIMITS } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import { encodeText } from '@hashloom/text'
import type { CID } from 'multiformats/cid'

/** A root that the user has asked to keep from collection. */
export interface Pin {
  /** As it was given. Versions 0 and 1 of one block are two pins. */
  readonly cid: CID
  /** A direct pin keeps one block, a recursive pin all that it links to as well. */
  readonly type: 'direct' | 'recursive'
  /** Empty if it has none. Names need not be unique. */
  readonly name: string
}

/** The owner of the pins' records in the table of kept blocks. Each is named by its CID. */
export const OWNER = 'pins'
export const PREFIX = 'pins/'

const DIRECT = 0
const RECURSIVE = 1

export function pinKey(cid: CID): string {
  return PREFIX + cid
}

export function checkName(name: unknown): void {
  if (name === undefined) return
  if (typeof name !== 'string' || /\p{Cc}/u.test(name)) {
    throw new HashloomError('ERR_INVALID', 'the name of a pin must be text with no control characters')
  }
  const { length } = encodeText(name, 'the name of a pin')
  if (length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the name of a pin has ${length} bytes; the limit is ${LIMITS.nameSize}`)
  }
}

/** A pin is stored as one byte for its type, then its name. */
export function setPin({ cid, type, name }: Pin): Change[] {
  const value = Uint8Array.of(type === 'direct' ? DIRECT : RECURSIVE, ...new TextEncoder().encode(name))
  return [{ key: pinKey(cid), value }, keep(OWNER, cid.toString(), { [type]: [cid] })]
}

export function clearPin(cid: CID): Change[] {
  return [{ key: pinKey(cid), value: undefined }, unkeep(OWNER, cid.toString())]
}

export function decodePin(key: string, value: Uint8Array): Pin {
  return {
    cid: parseCid(key.slice(PREFIX.length)),
    type: value[0] === DIRECT ? 'direct' : 'recursive',
    name: new TextDecoder('utf-8', { ignoreBOM: true }).decode(value.subarray(1)),
  }
}
