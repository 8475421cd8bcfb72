import { decodeValue, encodeValue } from '@hashloom/entry'
import { HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { createPacer } from '@hashloom/tasks'
import { command, type Group } from '../../definition.ts'
import { fileRecords, RECORD_OPTIONS, showNotes } from '../../record-files.ts'
import { Spool } from '../../spool.ts'
import { DATABASE_ARG, type DatabaseOf, KEY_OPTIONS, ofType, passwords, VERSION_OPTION, withDatabase } from './open.ts'
import { describeRepeats, RepeatFinder } from './repeats.ts'

type Loadable = DatabaseOf<'keyvalue' | 'documents' | 'collection' | 'events' | 'feed'>

/** What an entry can take beside its key and value, with as many heads as it may name. */
const ENTRY_ROOM = 16 * 1024
const PAIR = { name: 'record', maxDepth: LIMITS.valueDepth + 1 }

export const loadCommands: Group = {
  'db load': command({
    summary: 'Write the records of a JSON Lines, JSON or CSV file to a database',
    description: `The whole file is read and checked first: if a line is at fault, nothing is loaded.

A documents database or a collection takes each record as a document. A keyvalue database takes it as the value of its
--key field, or, if it has only the fields key and value, as that pair. An event log or a feed takes it as it is. Of
records with one key, the last is kept and counted.

  hashloom db load people people.csv --key=email`,
    args: { database: DATABASE_ARG },
    files: { name: 'file', help: 'The records' },
    options: {
      key: {
        type: 'string',
        help: "The field that holds the key. The default is the database's own, or key, _id or id",
      },
      ...RECORD_OPTIONS,
      ...VERSION_OPTION,
      ...KEY_OPTIONS,
    },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async (any) => {
        const { options, signal } = request
        const db = ofType(any, 'load', 'keyvalue', 'documents', 'collection', 'events', 'feed')
        if (options.key !== undefined) ofType(db, 'load --key', 'keyvalue', 'documents', 'collection')
        if (options['schema-version'] !== undefined) ofType(db, 'load --schema-version', 'collection')
        const { keyField, toPair } = pairing(db, options.key)
        const notes: string[] = []
        const spool = new Spool<Uint8Array>((bytes) => bytes.length)
        const keys = new RepeatFinder()
        const pace = createPacer()
        try {
          for await (const { value, line, place } of fileRecords(request, notes, { fallback: 'csv', key: keyField })) {
            const [key, bytes] = atPlace(place, () => encodePair(toPair(value)))
            if (key !== null) await keys.add(key, line)
            await spool.add(bytes)
            await pace()
          }
          const repeats = await keys.find(signal)
          if (repeats !== undefined) notes.push(describeRepeats(repeats))
          const replaced = repeats?.count ?? 0
          return { address: db.address, loaded: (await write(db, spool, signal)) - replaced, replaced, notes }
        } finally {
          await Promise.all([spool.close(), keys.close()])
        }
      }),
    text: ({ loaded }) => `loaded ${loaded} ${loaded === 1 ? 'record' : 'records'}\n`,
    async cli({ options, run, show, terminal }) {
      for await (const value of run(passwords(options))) {
        showNotes(terminal, value.notes)
        await show(value)
      }
    },
  }),
}

type Pair = readonly [key: Key | null, value: unknown]

interface Pairing {
  /** Which of a record's fields is the key. The first record settles it. */
  keyField(names: readonly string[]): string | undefined
  toPair(record: unknown): Pair
}

function pairing(db: Loadable, chosen: string | undefined): Pairing {
  if (db.type === 'events' || db.type === 'feed')
    return { keyField: () => undefined, toPair: (record) => [null, record] }
  const own = db.type === 'keyvalue' ? 'key' : db.indexBy
  const usual = db.type !== 'keyvalue' && own !== '_id' ? [own] : [...new Set([own, '_id', 'id'])]
  let settled = chosen
  function keyField(names: readonly string[]): string | undefined {
    settled ??= usual.find((name) => names.includes(name)) ?? names.find((name) => usual.includes(name.toLowerCase()))
    return settled
  }
  function toPair(record: unknown): Pair {
    if (db.type === 'keyvalue' && Array.isArray(record) && record.length === 2)
      return [String(keyOf(record[0], 'key')), record[1]]
    if (typeof record !== 'object' || record === null || Array.isArray(record))
      throw invalid('the record is not an object')
    const fields = record as Record<string, unknown>
    const names = Object.keys(fields)
    const field = keyField(names)
    if (field === undefined || !names.includes(field)) {
      const have = names.slice(0, 20).map((name) => JSON.stringify(name))
      throw invalid(
        `the record has no field ${JSON.stringify(field ?? own)} for its key; it has ${have.join(', ')}, and --key chooses one`,
      )
    }
    const key = keyOf(fields[field], field)
    if (db.type === 'keyvalue')
      return [String(key), names.length === 2 && field !== 'value' && names.includes('value') ? fields.value : record]
    if (field !== own && names.includes(own) && !sameKey(fields[own], key))
      throw invalid(`its ${own} differs from its ${field}`)
    return [key, { ...fields, [own]: key }]
  }
  return { keyField, toPair }
}

/** A column that repeats the key may hold as a number what the key's own column keeps as typed. */
function sameKey(value: unknown, key: Key): boolean {
  return value === key || (typeof value === 'number' && value === Number(key))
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

async function write(db: Loadable, spool: Spool<Uint8Array>, signal: AbortSignal): Promise<number> {
  const pace = createPacer()
  let loaded = 0
  try {
    for await (const batch of db.type === 'collection' ? entrySized(spool.batches()) : spool.batches()) {
      const pairs: { key: Key; value: unknown }[] = []
      for (const bytes of batch) {
        pairs.push(decodeValue(bytes, PAIR) as (typeof pairs)[number])
        await pace()
      }
      const values = pairs.map(({ value }) => value)
      if (db.type === 'keyvalue')
        await db.putMany(
          pairs.map(({ key, value }) => [key, value] as const),
          { signal },
        )
      else await ('putMany' in db ? db.putMany(values, { signal }) : db.addMany(values, { signal }))
      loaded += batch.length
    }
    return loaded
  } catch (cause) {
    if (loaded === 0 || !(cause instanceof HashloomError)) throw cause
    throw new HashloomError(cause.code, `${cause.message}; the first ${loaded} records were loaded`, { cause })
  }
}

/** A collection writes a batch as one entry, which also says what each record replaces. Half a block is left for that. */
async function* entrySized(batches: AsyncIterable<Uint8Array[]>): AsyncGenerator<Uint8Array[]> {
  for await (const batch of batches) {
    let [start, size] = [0, 0]
    for (const [at, { length }] of batch.entries()) {
      size += length
      if (size <= LIMITS.blockSize / 2 || at === start) continue
      yield batch.slice(start, at)
      ;[start, size] = [at, length]
    }
    yield batch.slice(start)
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
