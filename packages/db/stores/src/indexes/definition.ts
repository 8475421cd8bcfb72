import { HashloomError } from '@hashloom/interface'
import { words } from '@hashloom/words'
import { ABSENT, termsAt, termText } from './terms.ts'

/** A field such as `'address.city'`, several for a compound index, or `{ words }` for a word search in those fields. */
export type IndexDefinition = string | readonly string[] | { readonly words: string | readonly string[] }

/** An index that a documents database keeps. */
export interface IndexInfo {
  /** What `find` or `search` calls it. */
  readonly name: string
  /** An index of fields is read with `find`, and one of words with `search`. */
  readonly kind: 'fields' | 'words'
  /** The dotted paths that it covers. */
  readonly fields: readonly string[]
}

/** An index as a handle asks for it. */
export interface Wanted extends IndexInfo {
  /** The schema version that records are upgraded to before they are indexed, unless that is 0. */
  readonly version?: number
}

export interface Index extends Wanted {
  /** Names its tables. Never used again, so an index that is replaced cannot meet rows of the old one. */
  readonly id: number
  /** Whether the documents from before it have been taken in. */
  readonly complete: boolean
  /** Set once another definition has taken its name, and its own `name` is empty. It is kept up until this time. */
  readonly former?: { readonly name: string; readonly until: number }
}

/** A row of an index. Its value is the key of the document. */
export type IndexRow = [table: string, key: string]

/** What one document may add to one index, in characters. Each row repeats its key, so a small one could add gigabytes. */
const ROWS_SIZE = 16 * 1024 * 1024

export function describeIndex(name: string, definition: IndexDefinition): IndexInfo {
  const forWords = typeof definition === 'object' && definition !== null && 'words' in definition
  const fields: unknown[] = [forWords ? definition.words : definition].flat()
  if (typeof name !== 'string' || name === '') throw new HashloomError('ERR_INVALID', 'an index needs a name')
  if (fields.length === 0 || !fields.every((field): field is string => typeof field === 'string' && field !== '')) {
    const expected = "a field such as 'a.b', a list of fields, or { words: fields }"
    throw new HashloomError('ERR_INVALID', `the index ${JSON.stringify(name)} is defined by ${expected}`)
  }
  return { name, kind: forWords ? 'words' : 'fields', fields }
}

export function forVersion({ name, kind, fields }: IndexInfo, version: number): Wanted {
  return { name, kind, fields, ...(version > 0 && { version }) }
}

export function nameOf({ name, former }: Index): string {
  return former?.name ?? name
}

export function fulfils(index: Index, { name, kind, fields, version }: Wanted): boolean {
  const same = index.fields.length === fields.length && index.fields.every((field, at) => field === fields[at])
  return same && nameOf(index) === name && index.kind === kind && index.version === version
}

/** The id of the index that a row belongs to. */
export function ownerOf([table]: IndexRow): number {
  return Number.parseInt(table, 10)
}

/** The keys of the records whose rows cannot be gone by, so that a query has to look at each. */
export function unsettledTable({ id }: Index): string {
  return `${id}?`
}

export function fieldTable({ id }: Index): string {
  return `${id}`
}

/** A table for each word, so that a search is a lookup in an encrypted database too. */
export function wordTable({ id }: Index, word: string): string {
  return `${id} ${word}`
}

export function wordsOf({ fields }: Index, document: unknown): Set<string> {
  const texts = fields.flatMap((field) => termsAt(document, field)).filter((term) => typeof term === 'string')
  return new Set(texts.flatMap((text) => words(text)))
}

/** A document with several values in a field has a row for each. That holds for one field: in later ones, the first counts. */
export function fieldKeys({ fields }: Pick<Index, 'fields'>, key: string, document: unknown): string[] {
  let starts = ['']
  for (const [position, field] of fields.entries()) {
    const texts = [...new Set(termsAt(document, field).map(termText))]
    if (texts.length === 0 && position === 0) return []
    const ends = starts.length === 1 && texts.length > 1 ? texts : [texts[0] ?? ABSENT]
    starts = starts.flatMap((start) => ends.map((end) => start + end))
  }
  // The separator keeps a key from reading as a term.
  return fitting(starts, key).map((start) => `${start} ${key}`)
}

function fitting(texts: string[], key: string): string[] {
  let size = 0
  const end = texts.findIndex((text) => {
    size += text.length + 2 * key.length + 32
    return size > ROWS_SIZE
  })
  return end < 0 ? texts : texts.slice(0, end)
}

export function rowsOf(index: Index, key: string, document: unknown): IndexRow[] {
  if (index.kind === 'words')
    return fitting([...wordsOf(index, document)], key).map((word) => [wordTable(index, word), key])
  return fieldKeys(index, key, document).map((row) => [fieldTable(index), row])
}
