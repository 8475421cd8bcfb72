import { decodeValue, encodeValue } from '@hashloom/entry'
import { HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import type { RecordFormat } from '@hashloom/records'
import type { Key } from '@hashloom/stores'
import { command, type Group } from '../../definition.ts'
import { contentOf } from '../../input.ts'
import { escapeControls } from '../../text.ts'
import { DATABASE_ARG, type DatabaseOf, KEY_OPTIONS, ofType, passwords, withDatabase } from './open.ts'
import { Spool } from './spool.ts'

type Loadable = DatabaseOf<'keyvalue' | 'documents' | 'events' | 'feed'>

/** What an entry can take beside its key and value, with as many heads as it may name. */
const ENTRY_ROOM = 16 * 1024
const MAX_NOTES = 100
/** Keys are remembered up to this many, to point out those that come twice. */
const REMEMBERED_KEYS = 200_000
const PAIR = { name: 'record', maxDepth: LIMITS.valueDepth + 1 }

export const loadCommands: Group = {
  'db load': command({
    summary: 'Write the records of a JSON Lines, JSON or CSV file to a database',
    description: `The whole file is read and checked first: if a line is at fault, nothing is loaded.

A documents database takes each record as a document. A keyvalue database takes it as the value of its --key field, or,
if it has only the fields key and value, as that pair. An event log or a feed takes it as it is.

  hashloom db load people people.csv --key=email`,
    args: { database: DATABASE_ARG },
    files: { name: 'file', help: 'The records' },
    options: {
      key: {
        type: 'string',
        help: "The field that holds the key. The default is the database's own, or key, _id or id",
      },
      format: { type: 'string', help: 'json, csv or lines. By default it is told from the name and the content' },
      charset: { type: 'string', help: 'The text encoding, if it is not UTF-8, UTF-16 or Windows-1252' },
      delimiter: { type: 'string', help: 'CSV: the separator' },
      'header-line': { type: 'integer', help: 'CSV: the line that names the columns' },
      text: { type: 'strings', delimiter: ',', help: 'CSV: columns that stay text even if they look like numbers' },
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { options, files, signal } = request
        const db = ofType(any, 'load', 'keyvalue', 'documents', 'events', 'feed')
        if (options.key !== undefined) ofType(db, 'load --key', 'keyvalue', 'documents')
        const { readRecords } = await import('@hashloom/records')
        const { format, charset: encoding, delimiter, 'header-line': headerLine, text } = options
        const notes: string[] = []
        const onNote = (note: string): unknown => notes.length < MAX_NOTES && notes.push(note)
        const reading = {
          format: format as RecordFormat,
          fallback: 'csv' as const,
          encoding,
          delimiter,
          headerLine,
          text,
          signal,
        }
        const toPair = pairing(db, options.key)
        const lines = new Map<Key, number>()
        const spool = new Spool()
        try {
          for await (const entry of files) {
            const name = entry.path || undefined
            for await (const { value, line } of readRecords(contentOf(entry), { ...reading, name, onNote })) {
              const place = name === undefined ? `line ${line}` : `${name}, line ${line}`
              const [key, bytes] = atPlace(place, () => encodePair(toPair(value)))
              if (key !== null && lines.has(key))
                onNote(`${place}: the key ${JSON.stringify(key)} replaces that of line ${lines.get(key)}`)
              if (key !== null && lines.size < REMEMBERED_KEYS) lines.set(key, line)
              await spool.add(bytes)
            }
          }
          lines.clear()
          return { address: db.address, loaded: await write(db, spool, signal), notes }
        } finally {
          await spool.close()
        }
      }),
    text: ({ loaded }) => `loaded ${loaded} ${loaded === 1 ? 'record' : 'records'}\n`,
    async cli({ options, run, show, terminal }) {
      for await (const value of run(passwords(options))) {
        for (const note of value.notes) terminal.warn(`note: ${escapeControls(note)}\n`)
        await show(value)
      }
    },
  }),
}

type Pair = readonly [key: Key | null, value: unknown]

/** The first record settles which field is the key. */
function pairing(db: Loadable, chosen: string | undefined): (record: unknown) => Pair {
  if (db.type === 'events' || db.type === 'feed') return (record) => [null, record]
  const own = db.type === 'documents' ? db.indexBy : 'key'
  const usual = db.type === 'documents' && own !== '_id' ? [own] : [...new Set([own, '_id', 'id'])]
  let field = chosen
  return (record) => {
    if (db.type === 'keyvalue' && Array.isArray(record) && record.length === 2)
      return [String(keyOf(record[0], 'key')), record[1]]
    if (typeof record !== 'object' || record === null || Array.isArray(record))
      throw invalid('the record is not an object')
    const fields = record as Record<string, unknown>
    const names = Object.keys(fields)
    field ??= usual.find((name) => names.includes(name)) ?? names.find((name) => usual.includes(name.toLowerCase()))
    if (field === undefined || !names.includes(field)) {
      const have = names.slice(0, 20).map((name) => JSON.stringify(name))
      throw invalid(
        `the record has no field ${JSON.stringify(field ?? own)} for its key; it has ${have.join(', ')}, and --key chooses one`,
      )
    }
    const key = keyOf(fields[field], field)
    if (db.type === 'keyvalue')
      return [String(key), names.length === 2 && field !== 'value' && names.includes('value') ? fields.value : record]
    if (field !== own && names.includes(own) && fields[own] !== key)
      throw invalid(`its ${own} differs from its ${field}`)
    return [key, { ...fields, [own]: key }]
  }
}

function keyOf(value: unknown, field: string): Key {
  if ((typeof value === 'string' && value !== '') || typeof value === 'number') return value
  throw invalid(
    `the key in ${JSON.stringify(field)} is ${value === '' || value === null ? 'empty' : 'neither text nor a number'}`,
  )
}

function encodePair([key, value]: Pair): [Key | null, Uint8Array] {
  const bytes = encodeValue({ key, value }, PAIR)
  if (bytes.length <= LIMITS.blockSize - ENTRY_ROOM) return [key, bytes]
  throw new HashloomError(
    'ERR_LIMIT',
    `the record has ${bytes.length} bytes; the limit is ${LIMITS.blockSize - ENTRY_ROOM}`,
  )
}

async function write(db: Loadable, spool: Spool, signal: AbortSignal): Promise<number> {
  let loaded = 0
  try {
    for await (const batch of spool.batches()) {
      const pairs = batch.map((bytes) => decodeValue(bytes, PAIR) as { key: Key; value: unknown })
      const values = pairs.map(({ value }) => value)
      if (db.type === 'keyvalue')
        await db.putMany(
          pairs.map(({ key, value }) => [key, value] as const),
          { signal },
        )
      else await (db.type === 'documents' ? db.putMany(values, { signal }) : db.addMany(values, { signal }))
      loaded += batch.length
    }
    return loaded
  } catch (cause) {
    if (loaded === 0 || !(cause instanceof HashloomError)) throw cause
    throw new HashloomError(cause.code, `${cause.message}; the first ${loaded} records were loaded`, { cause })
  }
}

function atPlace<Result>(place: string, work: () => Result): Result {
  try {
    return work()
  } catch (cause) {
    throw new HashloomError(
      cause instanceof HashloomError ? cause.code : 'ERR_INVALID',
      `${place}: ${messageOf(cause)}`,
      { cause },
    )
  }
}

function invalid(message: string): HashloomError {
  return new HashloomError('ERR_INVALID', message)
}
