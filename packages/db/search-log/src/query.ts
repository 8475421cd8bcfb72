import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { words } from '@hashloom/words'
import { hashWord, mayHold, pageOf } from './bloom.ts'
import { slotOf, visitFields } from './fields.ts'
import { damaged, type Filter, type Subtree } from './format.ts'
import type { Tree } from './tree.ts'

/** For each field, text whose words it must all hold. A nested field is a dotted path, and `*` is any field. */
export type SearchFilter = Readonly<Record<string, string | number | boolean | bigint>>

export interface Term {
  readonly field: string
  readonly word: string
}

const ANY = '*'

export function termsOf(filter: SearchFilter): Term[] {
  return Object.entries(filter).flatMap(([field, text]) => {
    const found = ['string', 'number', 'boolean', 'bigint'].includes(typeof text) ? words(String(text)) : []
    if (found.length === 0)
      throw new HashloomError('ERR_INVALID', `the filter for ${JSON.stringify(field)} has no word in it`)
    return [...new Set(found)].map((word) => ({ field, word }))
  })
}

export function matches(element: unknown, terms: readonly Term[]): boolean {
  let missing = terms
  if (missing.length > 0) {
    visitFields(element, (field, found) => {
      missing = missing.filter((term) => !((term.field === field || term.field === ANY) && found.includes(term.word)))
    })
  }
  return missing.length === 0
}

/** False only if no element of the subtree has all the terms. */
export async function mayMatch(
  tree: Tree,
  { filters }: Subtree,
  terms: readonly Term[],
  options: AbortOptions,
): Promise<boolean> {
  if (filters === null) return true
  const undecided: { hash: number; paged: Exclude<Filter, Uint8Array | null>[] }[] = []
  // The filters that are at hand first: one of them may spare the reading of a page.
  for (const { field, word } of terms) {
    const hash = hashWord(word)
    const candidates = (field === ANY ? filters : [filters[slotOf(tree.fields, field)]]).filter(
      (filter) => filter != null,
    )
    if (candidates.some((filter) => filter instanceof Uint8Array && mayHold(filter, hash))) continue
    const paged = candidates.filter((filter) => Array.isArray(filter))
    if (paged.length === 0) return false
    undecided.push({ hash, paged })
  }
  for (const { hash, paged } of undecided) {
    const answers = paged.map(async (links) => {
      const link = links[pageOf(hash, links.length)]!
      const page = await tree.blocks.get(link, options)
      if (page.length === 0) throw damaged(link, 'a page of a filter')
      return mayHold(page, hash)
    })
    if (!(await Promise.all(answers)).includes(true)) return false
  }
  return true
}
