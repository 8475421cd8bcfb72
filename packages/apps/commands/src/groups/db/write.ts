import type { Patch } from '@hashloom/collection'
import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../../definition.ts'
import { DATABASE_ARG, fromDatabase, KEY_OPTIONS, ofType, VERSION_OPTION, withDatabase, withPasswords } from './open.ts'
import { parseValue, STRING_OPTION, storedKey } from './values.ts'

const VALUES = 'A value is JSON if it reads as JSON, and otherwise text. {"/":"<cid>"} is a link.'
const hashLine = ({ hash }: { hash: string }): string => `${hash}\n`

export const writeCommands: Group = {
  'db put': command({
    summary: 'Set a key or store a document, and print the hash of the entry',
    description: `${VALUES}

  hashloom db put settings theme dark
  hashloom db put people '{"_id":"ada","born":1815}'`,
    args: {
      database: DATABASE_ARG,
      key: { help: 'The key, or a whole document' },
      value: { help: 'The value. For documents, the fields other than the key', optional: true },
    },
    options: { ...STRING_OPTION, ...VERSION_OPTION, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { args, options, signal } = request
        const db = ofType(any, 'put', 'keyvalue', 'documents', 'collection')
        if (options['schema-version'] !== undefined) ofType(db, 'put --schema-version', 'collection')
        if (args.value === undefined) {
          if (db.type !== 'keyvalue') return { hash: await db.put(parseValue(args.key), { signal }) }
          throw new HashloomError('ERR_INVALID', `give a value for the key ${JSON.stringify(args.key)}`)
        }
        const key = await storedKey(db, args.key)
        const value = parseValue(args.value, options.string)
        if (db.type === 'keyvalue') return { hash: await db.put(key, value, { signal }) }
        return { hash: await db.put(withKey(value, db.indexBy, key), { signal }) }
      }),
    text: hashLine,
    cli: withPasswords,
  }),

  'db patch': command({
    summary: 'Change some fields of a record in a collection, and print the hash of the entry',
    description: `The patch is JSON, with any of set, unset, add, remove and inc. Fields may be dotted.

  hashloom db patch issues 17 '{"set":{"status":"closed"},"add":{"labels":["bug"]},"inc":{"votes":1}}'`,
    args: { database: DATABASE_ARG, key: { help: 'The key of the record' }, patch: { help: 'What to change' } },
    options: KEY_OPTIONS,
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { args, signal } = request
        const db = ofType(any, 'patch', 'collection')
        return {
          hash: await db.patch(await storedKey(db, args.key), parseValue(args.patch) as Patch<unknown>, { signal }),
        }
      }),
    text: hashLine,
    cli: withPasswords,
  }),

  'db add': command({
    summary: 'Add values to an event log or a feed, or steps to a counter',
    description: `${VALUES} All are written in one commit, and the hash of each entry is printed.

  hashloom db add visits '{"page":"/"}'
  hashloom db add plays 1`,
    args: { database: DATABASE_ARG, value: { help: 'The values', variadic: true, stdin: true } },
    options: { ...STRING_OPTION, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { args, options, signal } = request
        const db = ofType(any, 'add', 'events', 'feed', 'counter')
        const values = args.value.map((text) => parseValue(text, options.string))
        if (db.type !== 'counter') return yield* (await db.addMany(values, { signal })).map((hash) => ({ hash }))
        const bad = values.findIndex((step) => !Number.isSafeInteger(step) || (step as number) < 0)
        const step = bad < 0 ? values.reduce((sum: number, step) => sum + (step as number), 0) : values[bad]
        yield { hash: await db.inc(step as number, { signal }) }
      }),
    text: hashLine,
    cli: withPasswords,
  }),

  'db del': command({
    summary: 'Delete a key, a document or an item of a feed, and print the hash of the entry',
    args: { database: DATABASE_ARG, key: { help: 'The key, or in a feed the hash' } },
    options: KEY_OPTIONS,
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { args, signal } = request
        const db = ofType(any, 'del', 'keyvalue', 'documents', 'collection', 'feed')
        if (db.type === 'feed') return { hash: await db.remove(args.key, { signal }) }
        return { hash: await db.del(await storedKey(db, args.key), { signal }) }
      }),
    text: hashLine,
    cli: withPasswords,
  }),
}

function withKey(value: unknown, field: string, key: string | number): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  const own = (value as Record<string, unknown>)[field]
  if (own === undefined) return { ...value, [field]: key }
  if (String(own) === String(key)) return value
  throw new HashloomError(
    'ERR_INVALID',
    `the key is ${JSON.stringify(key)}, but the document's ${field} is ${JSON.stringify(own)}`,
  )
}
