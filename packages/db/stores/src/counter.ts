import { type AbortOptions, HashloomError, type StoreReader, type StoreType } from '@hashloom/interface'
import { sums } from './counter-sums.ts'
import { picked } from './range.ts'

/** One change of a counter's value. */
export interface CounterChange {
  /** The entry that holds the increment. */
  readonly hash: string
  /** Negative if an increment has stopped counting. */
  readonly step: number
}

/** The methods of a `counter` database. */
export interface Counter {
  /** Resolves to the hash of the entry. The step is a whole number that is not negative, and 1 by default. */
  inc(step?: number, options?: AbortOptions): Promise<string>
  /** The sum of the increments of all writers. */
  value(options?: AbortOptions): Promise<number>
  /** Each change from now on, until the database is closed. */
  watch(options?: AbortOptions): AsyncIterable<CounterChange>
}

const isStep = (step: unknown): step is number => Number.isSafeInteger(step) && (step as number) >= 0

async function sum(db: StoreReader, options?: AbortOptions): Promise<bigint> {
  let total = 0n
  for await (const { operation } of db.entries({}, options)) total += BigInt(operation.value as number)
  return total
}

/** A number that only grows. The sum is kept as an exact integer, so that it does not depend on the order of arrival. */
export const counter: StoreType<Counter> = {
  type: 'counter',
  hashloomOnly: true,
  protections: [],
  effect: ({ op, value }) => (op === 'INC' && isStep(value) ? { value } : undefined),
  compaction: sums,
  async index({ operation, counts }, state) {
    const total = state.table<string>('total')
    const step = BigInt(operation.value as number)
    await total.set('', String(BigInt((await total.get('')) ?? 0) + (counts ? step : -step)))
  },
  verify: async (db, options) => ((await db.table<string>('total').get('')) ?? '0') === String(await sum(db, options)),
  create: (db) => ({
    async inc(step = 1, options) {
      if (!isStep(step)) {
        throw new HashloomError(
          'ERR_INVALID',
          `a counter grows by a whole number that is not negative, not by ${String(step)}`,
        )
      }
      // Two devices with one key and the same heads would otherwise sign the same bytes, which count once.
      const key = crypto.getRandomValues(new Uint32Array(1))[0]
      return (await db.append([{ op: 'INC', key, value: step }], options))[0]!
    },
    async value(options) {
      if (db.options.validate === undefined) return Number((await db.table<string>('total').get('', options)) ?? 0)
      return Number(await sum(db, options))
    },
    watch: (options) =>
      picked(db.changes(options), {}, ({ hash, counts, operation }) => ({
        hash,
        step: (counts ? 1 : -1) * (operation.value as number),
      })),
  }),
}
