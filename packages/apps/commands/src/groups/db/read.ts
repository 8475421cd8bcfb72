import { type DatabaseEntry, HashloomError, hasCode } from '@hashloom/interface'
import type { Key, KeyVersion } from '@hashloom/stores'
import { command, type Group } from '../../definition.ts'
import { escapeName } from '../../text.ts'
import {
  type AnyDatabase,
  DATABASE_ARG,
  fromDatabase,
  KEY_OPTIONS,
  ofType,
  withDatabase,
  withPasswords,
} from './open.ts'
import { itemJson, itemLine, keyText, storedKey, toJson } from './values.ts'

export const ORDER_OPTIONS = {
  limit: { type: 'integer', alias: 'n', help: 'Stop after this many' },
  reverse: { type: 'boolean', help: 'Start from the other end' },
} as const

const AT = { at: { type: 'strings', delimiter: ',', help: 'Read the state as of these heads' } } as const

function asOf(db: AnyDatabase, heads: readonly string[] | undefined): AnyDatabase {
  return heads === undefined ? db : { ...db, ...db.at(heads) }
}

function notFound({ name }: AnyDatabase, key: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(key)} is not in ${JSON.stringify(name)}`)
}

export const readCommands: Group = {
  'db get': command({
    summary: 'Print the value of a key, an event, or a counter',
    description: 'Text is printed as it is, and any other value as JSON.',
    args: {
      database: DATABASE_ARG,
      key: { help: 'The key, or the hash of an event. None for a counter', optional: true },
    },
    options: { ...AT, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { args, options, signal } = request
        const db = ofType(
          asOf(any, options.at),
          'get',
          'keyvalue',
          'documents',
          'collection',
          'events',
          'feed',
          'counter',
        )
        if (db.type === 'counter') return { value: (await db.value({ signal })) as unknown }
        if (args.key === undefined) throw new HashloomError('ERR_INVALID', "give a key; 'hashloom db ls' lists them")
        const value = await ('has' in db
          ? db.get(await storedKey(db, args.key), { signal })
          : db.get(args.key, { signal }))
        if (value !== undefined) return { key: args.key, value: toJson(value) }
        throw notFound(db, args.key)
      }),
    text: ({ value }) => `${typeof value === 'string' ? value : JSON.stringify(value)}\n`,
    cli: withPasswords,
  }),

  'db ls': command({
    summary: 'List the keys and values of a database, or its events',
    description: `Each line is a key or a hash, a tab, and the value as JSON. Keys come in order, and events oldest first.
The bounds are keys, or the hashes of events.`,
    args: { database: DATABASE_ARG },
    options: {
      prefix: { type: 'string', help: 'Only keys that start with this' },
      gt: { type: 'string', help: 'After this' },
      gte: { type: 'string', help: 'From this on' },
      lt: { type: 'string', help: 'Before this' },
      lte: { type: 'string', help: 'Up to this' },
      ...ORDER_OPTIONS,
      ...AT,
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { prefix, gt, gte, lt, lte, limit, reverse, at } = request.options
        const db = ofType(asOf(any, at), 'ls', 'keyvalue', 'documents', 'collection', 'events', 'feed')
        if (prefix !== undefined) ofType(db, 'ls --prefix', 'keyvalue', 'documents', 'collection')
        const range = { prefix, gt, gte, lt, lte, limit, reverse, signal: request.signal }
        for await (const item of db.iterator(range)) yield itemJson(item)
      }),
    text: itemLine,
    cli: withPasswords,
  }),

  'db conflicts': command({
    summary: "Print the fields of a collection's record to which concurrent writes gave different values",
    description: `Each line is a field, and then its values as JSON, with tabs between. The first is the one that shows, and
one that is empty stands for an unset. Writing the field again settles it.`,
    args: { database: DATABASE_ARG, key: { help: 'The key of the record' } },
    options: KEY_OPTIONS,
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { args, signal } = request
        const db = ofType(any, 'conflicts', 'collection')
        const key = await storedKey(db, args.key)
        if (!(await db.has(key, { signal }))) throw notFound(db, args.key)
        for (const { field, values } of await db.conflicts(key, { signal })) {
          yield { field, values: values.map((value) => (value === undefined ? {} : { value: toJson(value) })) }
        }
      }),
    text: ({ field, values }) =>
      `${[escapeName(field), ...values.map(({ value }) => JSON.stringify(value))].join('\t')}\n`,
    cli: withPasswords,
  }),

  'db log': command({
    summary: 'Print the entries of a database, newest first',
    description: `Each line has the hash, the Lamport time, the start of the writer's id, and the operation. All entries
are there, also grants and those that do not count. With a key, it is that key's history.`,
    args: { database: DATABASE_ARG, key: { help: 'Only the puts and deletions of this key', optional: true } },
    options: { ...ORDER_OPTIONS, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (db) {
        const { args, options, signal } = request
        const { limit = -1, reverse = false } = options
        if (limit < -1) throw new HashloomError('ERR_INVALID', `the limit is ${limit}; it cannot be negative`)
        const most = limit < 0 ? undefined : limit
        const entries =
          args.key === undefined
            ? db.log.byTime({ reverse: !reverse, limit: most }, { signal })
            : historyOf(db, args.key, reverse, most)
        for await (const listed of entries) {
          const entry = await db.entry(listed.hash, { signal }).catch((error) => {
            if (!hasCode(error, 'ERR_COMPACTED') || !('type' in listed)) throw error
          })
          // One entry of a collection may be about thousands of records.
          if (entry && !(db.type === 'collection' && 'type' in listed)) yield entryJson(entry)
          else yield { ...versionJson(listed as KeyVersion<unknown, Key>), next: entry?.next ?? [] }
        }
      }),
    text({ hash, time, author, op, key, value }) {
      const parts = op === undefined ? ['(encrypted)'] : [escapeName(op), ...(key === null ? [] : [keyText(key)])]
      if (op !== undefined && op !== 'DEL') parts.push(JSON.stringify(value))
      return `${hash} ${time} ${escapeName(author.replace(/^did:key:/, '').slice(0, 8))} ${parts.join(' ')}\n`
    },
    cli: withPasswords,
  }),

  'db watch': command({
    summary: 'Print each change to a database, until interrupted',
    description: 'Changes by other processes and by peers are included. Over RPC this is a stream of JSON lines.',
    args: { database: DATABASE_ARG },
    options: { prefix: { type: 'string', help: 'Only keys that start with this' }, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      fromDatabase(request, async function* (any) {
        const { options, signal, describe } = request
        const db = ofType(any, 'watch', 'keyvalue', 'documents', 'collection', 'events', 'feed', 'counter')
        if (options.prefix !== undefined) ofType(db, 'watch --prefix', 'keyvalue', 'documents', 'collection')
        const changes = db.watch({ prefix: options.prefix, signal })
        // Waiting is no work, so nothing else would keep the process alive.
        const alive = setInterval(() => {}, 2 ** 30)
        try {
          await db.heads({ signal })
          describe({})
          for await (const change of changes) {
            if ('step' in change) yield { type: 'inc', ...itemJson({ hash: change.hash, value: change.step }) }
            else yield { type: change.type as string, ...itemJson(change) }
          }
        } finally {
          clearInterval(alive)
        }
      }),
    text: ({ type, ...item }) => `${type}\t${type === 'del' ? `${keyText(item.key)}\n` : itemLine(item)}`,
    cli: withPasswords,
  }),
}

async function* historyOf(
  any: AnyDatabase,
  key: string,
  oldestFirst: boolean,
  limit?: number,
): AsyncGenerator<KeyVersion<unknown, Key>> {
  const db = ofType(any, 'log <key>', 'keyvalue', 'documents', 'collection')
  const versions = db.history(await storedKey(db, key), { limit: oldestFirst ? undefined : limit })
  if (!oldestFirst) return yield* versions
  const all: KeyVersion<unknown, Key>[] = []
  try {
    for await (const version of versions) all.push(version)
  } finally {
    // What is left of a compacted history is printed before the error that says so.
    yield* all.reverse().slice(0, limit)
  }
}

interface EntryJson {
  readonly hash: string
  readonly time: number
  readonly author: string
  readonly next: readonly string[]
  readonly op?: string
  readonly key?: unknown
  readonly value?: unknown
}

/** A version whose entry a seal has dropped. */
function versionJson({ hash, time, author, type, key, value = null }: KeyVersion<unknown, Key>): EntryJson {
  return { hash, time, author, next: [], op: type.toUpperCase(), key: toJson(key), value: toJson(value) }
}

function entryJson({ hash, clock, author, next, operation }: DatabaseEntry): EntryJson {
  const payload = operation && { op: operation.op, key: toJson(operation.key), value: toJson(operation.value) }
  return { hash, time: clock.time, author, next, ...payload }
}
