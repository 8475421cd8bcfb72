import { HashloomError } from '@hashloom/interface'
import type { IndexQuery, Term } from '@hashloom/stores'
import { matchesField } from '@hashloom/stores'
import { checkText } from '@hashloom/text'
import { command, type Group } from '../../definition.ts'
import { escapeName } from '../../text.ts'
import { DATABASE_ARG, type DatabaseOf, fromDatabase, KEY_OPTIONS, ofType, withPasswords } from './open.ts'
import { ORDER_OPTIONS } from './read.ts'
import { type Item, itemJson, itemLine, parseValue } from './values.ts'

const OPERATORS = { '=': 'eq', '!=': 'eq', '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte', '^=': 'prefix' } as const

interface Condition {
  readonly field: string
  readonly negated: boolean
  readonly query: IndexQuery
}

function parseCondition(text: string): Condition {
  const [, field, operator, operand] = /^\s*(.+?)\s*(!=|>=|<=|\^=|=|>|<)=?\s*(.*)$/s.exec(text) ?? []
  const term = operand === undefined ? undefined : parseValue(operand, operator === '^=')
  if (field === undefined || (typeof term === 'object' && term !== null)) {
    const form = `a field, one of ${Object.keys(OPERATORS).join(' ')}, and text or a number`
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(text)} is not a condition, which is ${form}`)
  }
  if (typeof term === 'string') checkText(term, `the value in ${JSON.stringify(text)}`)
  return { field, negated: operator === '!=', query: { [OPERATORS[operator as keyof typeof OPERATORS]]: term as Term } }
}

export const queryCommands: Group = {
  'db query': command({
    summary: 'Print the documents or values that meet conditions',
    description: `A condition is a field, which may be dotted, then one of = != < <= > >= ^= (starts with), then a value.
Quote a number to mean text. Without --index or --search, all values are scanned, and come as 'db ls' gives them.

  hashloom db query people city=London 'born<1900'
  hashloom db query people --index=born 'born>=1800' --limit=10
  hashloom db query people --index=bio --search='difference engine'`,
    args: { database: DATABASE_ARG, condition: { help: 'All must hold', variadic: true, optional: true } },
    options: {
      index: { type: 'string', help: "Use this index of 'db index', and its order" },
      search: { type: 'string', help: 'Words that must all occur, by an index of words' },
      ...ORDER_OPTIONS,
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { args, options, signal } = request
        const { index, search, reverse } = options
        const conditions = args.condition.map(parseCondition)
        const db = ofType(any, 'query', 'documents', 'collection', 'keyvalue', 'events', 'feed')
        let left = options.limit === undefined || options.limit === -1 ? Number.POSITIVE_INFINITY : options.limit
        if (left < 0) throw new HashloomError('ERR_INVALID', `the limit is ${left}; it cannot be negative`)
        const items =
          index === undefined && search === undefined
            ? db.iterator({ reverse, signal })
            : indexed(ofType(db, 'query --index', 'documents', 'collection'), conditions, {
                index,
                search,
                reverse,
                signal,
              })
        if (left === 0) return
        for await (const item of items) {
          if (conditions.some(({ field, negated, query }) => matchesField(item.value, field, query) === negated))
            continue
          yield itemJson(item)
          if (--left === 0) return
        }
      }),
    text: itemLine,
    cli: withPasswords,
  }),

  'db index': command({
    summary: 'Create, drop or list the local indexes of a documents database or a collection',
    description: `Each line that is printed is an index: its name, its kind and its fields.

  hashloom db index people born born
  hashloom db index people place address.country address.city
  hashloom db index people bio --words title summary`,
    args: {
      database: DATABASE_ARG,
      name: { help: 'The index to create or drop', optional: true },
      field: { help: 'Its fields. The default is the field of its name', variadic: true, optional: true },
    },
    options: {
      words: { type: 'boolean', help: 'Index the words in the fields' },
      drop: { type: 'boolean', help: 'Remove the index' },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { args, options, signal } = request
        const db = ofType(any, 'index', 'documents', 'collection')
        const fields = args.field.length > 0 ? args.field : [args.name!]
        if (args.name === undefined) {
          if (options.drop || options.words) throw new HashloomError('ERR_INVALID', 'give the name of the index')
        } else if (options.drop) await db.dropIndex(args.name, { signal })
        else await db.createIndex(args.name, options.words ? { words: fields } : fields, { signal })
        yield* await db.indexes({ signal })
      }),
    text: ({ name, kind, fields }) => `${escapeName(name)}\t${kind}\t${fields.map(escapeName).join(' ')}\n`,
    cli: withPasswords,
  }),
}

interface Choice {
  readonly index: string | undefined
  readonly search: string | undefined
  readonly reverse: boolean | undefined
  readonly signal: AbortSignal
}

/** The index narrows the documents down as far as the conditions let it. All conditions are checked afterwards. */
async function* indexed(
  db: DatabaseOf<'documents' | 'collection'>,
  conditions: readonly Condition[],
  choice: Choice,
): AsyncGenerator<Item> {
  const { search, reverse, signal } = choice
  const indexes = await db.indexes({ signal })
  const ofWords = indexes.filter(({ kind }) => kind === 'words')
  const name = choice.index ?? (ofWords.length === 1 ? ofWords[0]!.name : undefined)
  if (name === undefined) {
    throw new HashloomError('ERR_INVALID', "--search needs --index, an index that 'db index --words' has made")
  }
  if (search !== undefined) return yield* db.search(name, search, { reverse, signal })
  const { fields = [], kind } = indexes.find((index) => index.name === name) ?? {}
  if (kind === 'words')
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(name)} is an index of words; give --search`)
  const eq: Term[] = []
  for (const field of fields) {
    const queries = conditions.filter((other) => other.field === field && !other.negated).map(({ query }) => query)
    const equal = queries.find((query) => 'eq' in query)
    if (equal === undefined) return yield* db.find(name, { ...Object.assign({}, ...queries), eq, reverse, signal })
    eq.push(equal.eq as Term)
  }
  yield* db.find(name, { eq, reverse, signal })
}
