import { HashloomError, type KeyRange } from '@hashloom/interface'

/** Orders strings as their UTF-8 bytes are ordered, which `<` does not do for characters beyond U+FFFF. */
export function compareKeys(a: string, b: string): number {
  const shared = Math.min(a.length, b.length)
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i)
    const y = b.charCodeAt(i)
    if (x !== y) return rank(x) - rank(y)
  }
  return a.length - b.length
}

/** Moves surrogates above every other code unit. */
function rank(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x2800 : unit
}

/** A lone surrogate has no UTF-8 form, so two different keys would become one. */
export function checkKey(key: string): void {
  if (typeof key !== 'string' || /\p{Surrogate}/u.test(key)) {
    throw new HashloomError('ERR_INVALID', `the key ${JSON.stringify(key)} is not a well-formed string`)
  }
}

/** A range as one half-open interval: `from` is included, and `to`, if there is one, is not. */
export interface KeyInterval {
  /** The least key in the range. */
  readonly from: string
  /** The least key above the range. Undefined if there is no upper bound. */
  readonly to: string | undefined
}

/** Reduces the bounds and the prefix of a range to the one interval that they all allow. */
export function keyInterval({ gt, gte, lt, lte, prefix }: KeyRange): KeyInterval {
  for (const bound of [gt, gte, lt, lte, prefix]) if (bound !== undefined) checkKey(bound)
  const lower = [gte, successor(gt), prefix].filter((key) => key !== undefined)
  const upper = [lt, successor(lte), afterPrefix(prefix ?? '')].filter((key) => key !== undefined)
  return { from: lower.sort(compareKeys).at(-1) ?? '', to: upper.sort(compareKeys)[0] }
}

function successor(key: string | undefined): string | undefined {
  return key === undefined ? undefined : `${key}\0`
}

/** The least key above all that start with `prefix`. */
function afterPrefix(prefix: string): string | undefined {
  const characters = [...prefix]
  while (characters.length > 0) {
    const last = characters.pop()!.codePointAt(0)!
    if (last < 0x10ffff) return characters.join('') + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1)
  }
  return undefined
}
