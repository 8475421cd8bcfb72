// Turns what a user asks for into changes to single fields.
import { asLink } from '@hashloom/cbor'
import { HashloomError } from '@hashloom/interface'
import { copyOf, isPlain, sameValue } from '@hashloom/stores/queries'
import { LONGEST_PATH, type Path } from '../format.ts'

export type Change =
  | { readonly do: 'set' | 'add' | 'remove'; readonly path: Path; readonly value: unknown }
  | { readonly do: 'inc'; readonly path: Path; readonly value: number }
  | { readonly do: 'unset'; readonly path: Path }

const PARTS = ['set', 'unset', 'remove', 'add', 'inc']

function refuse(why: string): never {
  throw new HashloomError('ERR_INVALID', `a patch ${why}`)
}

/** Checks a patch and copies its values. The changes are in the order of `PARTS`, and a field is set before those inside it. */
export function changesOf(patch: unknown): Change[] {
  if (!isPlain(patch) || Object.keys(patch).some((part) => !PARTS.includes(part))) refuse(`has ${PARTS.join(', ')}`)
  const fieldsOf = (part: string): [Path, unknown][] => {
    const fields = patch[part] ?? {}
    if (!isPlain(fields)) refuse(`takes an object of fields as its ${part}`)
    return Object.entries(copyOf(fields, part)).map(([field, value]) => [pathOf(field), value])
  }
  const members = (part: 'add' | 'remove'): Change[] =>
    fieldsOf(part).flatMap(([path, values]) => {
      if (!Array.isArray(values)) refuse(`takes a list of values to ${part}, for ${path.join('.')}`)
      return values.map((value) => ({ do: part, path, value }))
    })
  const { unset = [] } = patch
  if (!Array.isArray(unset)) refuse('takes a list of fields to unset')
  return [
    ...fieldsOf('set')
      .sort(([a], [b]) => a.length - b.length)
      .map(([path, value]): Change => ({ do: 'set', path, value })),
    ...unset.map((field): Change => ({ do: 'unset', path: pathOf(field) })),
    ...members('remove'),
    ...members('add'),
    ...fieldsOf('inc').map(([path, value]): Change => {
      return typeof value === 'number'
        ? { do: 'inc', path, value }
        : refuse(`takes a number to inc ${path.join('.')} by`)
    }),
  ]
}

function pathOf(field: unknown): Path {
  const path = typeof field === 'string' ? field.split('.') : ['']
  if (path.includes('')) refuse(`names fields such as 'title' or 'address.city', not ${JSON.stringify(field)}`)
  if (path.length > LONGEST_PATH)
    throw new HashloomError('ERR_LIMIT', `a field's path has at most ${LONGEST_PATH} names`)
  return path
}

/** The changes that make `after` of `before`. A list is replaced whole. */
export function difference(before: Record<string, unknown>, after: Record<string, unknown>, at: Path = []): Change[] {
  const gone = Object.keys(before).filter((name) => !Object.hasOwn(after, name))
  return [
    ...gone.map((name): Change => ({ do: 'unset', path: [...at, name] })),
    ...Object.entries(after).flatMap(([name, value]): Change[] => {
      const [old, path] = [Object.hasOwn(before, name) ? before[name] : undefined, [...at, name]]
      if (sameValue(old, value)) return []
      if (path.length < LONGEST_PATH && isDivisible(old) && isDivisible(value)) return difference(old, value, path)
      return [{ do: 'set', path, value }]
    }),
  ]
}

/** An object with a link, such as an attachment, describes what that leads to, and must not be merged with another. */
function isDivisible(value: unknown): value is Record<string, unknown> {
  return isPlain(value) && !Object.values(value).some(asLink)
}
