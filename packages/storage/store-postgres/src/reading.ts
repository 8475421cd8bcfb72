import type { AbortOptions, DatastoreReader, KeyRange, Pair, Snapshot } from '@hashloom/interface'
import { keyInterval } from '@hashloom/repository'
import { untilAborted } from '@hashloom/tasks'
import { asBytes, batched } from './batched.ts'
import { type StoredKey, storedKey } from './keys.ts'
import type { Query, Server } from './server.ts'

const FIRST_PAGE = 128
const PAGE = 1024
const PAGE_BYTES = 4 << 20
/** Above every key, since UTF-8 has no such byte. */
const END: Bound = { head: Buffer.of(0xff), tail: Buffer.of() }

type Bound = Pick<StoredKey, 'head' | 'tail'>

interface Page {
  readonly pairs: Pair[]
  /** Whether the range has no more. */
  readonly last: boolean
}

const GET = `SELECT (SELECT value FROM @.data d WHERE d.head = k.head AND d.digest = k.digest)
  FROM unnest($1::bytea[], $2::bytea[]) WITH ORDINALITY AS k (head, digest, n) ORDER BY n`

const pageSql = (way: 'ASC' | 'DESC'): string => `
  SELECT head || tail AS key, value, found FROM (
    SELECT *, count(*) OVER ()::int AS found,
      sum(octet_length(value)) OVER (ORDER BY head ${way}, tail ${way}) - octet_length(value) AS before
    FROM (
      SELECT head, tail, value FROM @.data
      WHERE head BETWEEN $1 AND $3 AND (head > $1 OR tail >= $2) AND (head < $3 OR tail < $4)
      ORDER BY head ${way}, tail ${way} LIMIT $5
    ) AS limited
  ) AS measured WHERE before < ${PAGE_BYTES} ORDER BY head ${way}, tail ${way}`
const [FORWARD, BACKWARD] = [pageSql('ASC'), pageSql('DESC')]

function getter(query: Query): DatastoreReader['get'] {
  const load = batched((keys: StoredKey[]) =>
    query<{ value: Buffer | null }>(GET, [keys.map(({ head }) => head), keys.map(({ digest }) => digest)]),
  )
  return async (key, { signal } = {}) => {
    signal?.throwIfAborted()
    const { value } = await untilAborted(load(storedKey(key)), signal)
    return value === null ? undefined : asBytes(value)
  }
}

async function readPage(query: Query, range: KeyRange, most: number, options?: AbortOptions): Promise<Page> {
  const { from, to } = keyInterval(range)
  const [low, high] = [storedKey(from), to === undefined ? END : storedKey(to)]
  const { limit = Number.POSITIVE_INFINITY } = range
  const wanted = Math.max(0, Math.min(most, Math.floor(limit)))
  const values = [low.head, low.tail, high.head, high.tail, wanted]
  const rows = await query<{ key: Buffer; value: Buffer; found: number }>(
    range.reverse ? BACKWARD : FORWARD,
    values,
    options,
  )
  const whole = rows.length === (rows[0]?.found ?? 0)
  return {
    pairs: rows.map(({ key, value }) => ({ key: key.toString(), value: asBytes(value) })),
    last: whole && (rows.length < most || rows.length >= limit),
  }
}

async function* pages(query: Query, range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
  for (let rest = range, most = FIRST_PAGE; ; most = PAGE) {
    const { pairs, last } = await readPage(query, rest, most, options)
    yield* pairs
    if (last) return
    const limit = rest.limit === undefined ? undefined : rest.limit - pairs.length
    rest = { ...rest, limit, [range.reverse ? 'lt' : 'gt']: pairs.at(-1)!.key }
  }
}

/** The reads of the datastore. */
export function dataReader(server: Server): DatastoreReader & { snapshot(options?: AbortOptions): Promise<Snapshot> } {
  // A range that is dropped halfway is never told, and would hold its connection for good.
  const dropped = new FinalizationRegistry<() => void>((release) => release())

  async function snapshot(options?: AbortOptions): Promise<Snapshot> {
    options?.signal?.throwIfAborted()
    // The first read fixes the moment.
    const transaction = await server.transaction('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SELECT')
    const query: Query = (...call) => transaction.query(...call)
    dropped.register(query, transaction.release)
    return { get: getter(query), range: (range, abort) => pages(query, range, abort), release: transaction.release }
  }

  return {
    snapshot,
    get: getter(server.query),
    async *range(range = {}, options) {
      // Most ranges are short, and one statement is of one moment by itself.
      const first = await readPage(server.query, range, FIRST_PAGE, options)
      if (first.last) return yield* first.pairs
      const moment = await snapshot(options)
      try {
        yield* moment.range(range, options)
      } finally {
        moment.release()
      }
    },
  }
}
