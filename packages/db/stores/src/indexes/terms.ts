import { HashloomError } from '@hashloom/interface'

/** What a field can be found by. They sort in this order: null, false, true, numbers, text. */
export type Term = null | boolean | number | string

/** Stands for a later field of a compound index that the document lacks. It sorts before every term. */
export const ABSENT = '/'
/** Above the first character of every term. */
export const AFTER_TERMS = '5'

const NUMBER = '3'
const TEXT = '4'

function isTerm(value: unknown): value is Term {
  return value === null || typeof value === 'boolean' || typeof value === 'string' || Number.isFinite(value)
}

/** Text that sorts as the terms do, and of which none is the start of another. */
export function termText(term: Term): string {
  if (!isTerm(term)) {
    throw new HashloomError(
      'ERR_INVALID',
      `an index is searched by text, numbers, true, false and null, not by ${String(term)}`,
    )
  }
  if (typeof term === 'string') return `${textStart(term)}\0\x01`
  if (typeof term !== 'number') return term === null ? '0' : term ? '2' : '1'
  const view = new DataView(new ArrayBuffer(8))
  view.setFloat64(0, term + 0)
  const bits = view.getBigUint64(0)
  return (
    NUMBER +
    BigInt.asUintN(64, term < 0 ? ~bits : bits | (1n << 63n))
      .toString(16)
      .padStart(16, '0')
  )
}

/** What the terms of all texts with this prefix start with. */
export function textStart(prefix: string): string {
  return TEXT + prefix.replaceAll('\0', '\0\x02')
}

/** The bounds of all terms of the same kind, so that `gt: 5` gives numbers only. */
export function kindOf(term: Term): readonly [from: string, to: string] {
  if (typeof term === 'string') return [TEXT, AFTER_TERMS]
  if (typeof term === 'number') return [NUMBER, TEXT]
  return term === null ? ['0', '1'] : ['1', NUMBER]
}

/** The terms at a dotted path. An array on the way stands for each of its items. */
export function termsAt(document: unknown, path: string): Term[] {
  let values = [document]
  for (const name of path.split('.')) {
    values = values.flatMap((value) =>
      typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && Object.hasOwn(value, name)
        ? [(value as Record<string, unknown>)[name]].flat(Number.POSITIVE_INFINITY as 1)
        : [],
    )
  }
  return values.filter(isTerm)
}
