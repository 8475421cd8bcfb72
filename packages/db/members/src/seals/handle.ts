import type { DatabaseCore } from '@hashloom/database'
import { type AbortOptions, type AccessSession, hasCode, type ReplicaChange } from '@hashloom/interface'
import { pause, withSignal } from '@hashloom/tasks'
import type { ArchivedEntry } from './archive.ts'
import type { Context, Seals } from './context.ts'
import type { AutoCompaction } from './options.ts'
import type { Row } from './rows.ts'
import { SEAL } from './seal.ts'
import type { CompactionStatus } from './status.ts'

/** Waste is first measured after so many entries, and again whenever they have grown by half. */
const FIRST_LOOK = 256
/** Entries come in runs, and one seal will do for all of a run. */
const SETTLE_MS = 100

/** What the handle of a database with members tells of its seals. */
export interface WithSeals {
  /** How compaction and erasure stand on this replica. */
  compaction(options?: AbortOptions): Promise<CompactionStatus>
  /** What is remembered of an entry that a seal has dropped here. Undefined for any other hash. */
  dropped(
    hash: string,
    options?: AbortOptions,
  ): Promise<{ readonly time: number; readonly counted: boolean } | undefined>
  /** With `history: 'all'`: the entries that this replica had when it had to start from a seal, oldest first. */
  archived(options?: AbortOptions): AsyncIterable<ArchivedEntry>
}

export type Work = typeof import('./work.ts')

/** Loads the code, and gives it with what it needs for one handle. */
export type Prepare = () => Promise<[Work, Context]>

export function sealMethods(
  session: AccessSession,
  prepare: Prepare,
): WithSeals & Pick<DatabaseCore, 'snapshot' | 'compact' | 'erase'> {
  async function run<Result>(work: (module: Work, context: Context) => Result): Promise<Awaited<Result>> {
    await session.state()
    return await work(...(await prepare()))
  }
  return {
    snapshot: (options) => run((work, context) => work.snapshot(context, options)),
    compact: (options) => run((work, context) => work.compact(context, options)),
    erase: (key, options) => run((work, context) => work.erase(context, key, options)),
    compaction: (options) => run((work, context) => work.compactionStatus(context, options)),
    async *archived(options) {
      yield* await run((work, context) => work.archived(context, options))
    },
    async dropped(hash, options) {
      const { log } = (await session.state(options)) as Context['view']
      const row = (await log.dropped?.(hash)) as Row | undefined
      return row && { time: row.time, counted: row.counted }
    },
  }
}

/** Seals in the background when that is due, if the handle is an owner's. Returns the function that ends this. */
export function keepSealing(
  { register, erasures }: Seals,
  session: AccessSession,
  prepare: Prepare,
  auto: AutoCompaction | undefined,
): () => Promise<void> {
  const stopped = new AbortController()
  let running: Promise<void> | undefined
  let due = false
  /** Entries that may have been written beside an erasure. Undefined stands for any. */
  let suspects: string[] | undefined
  /** The entries that no seal had dropped when waste was last measured. */
  let measured = 0

  async function look(signal: AbortSignal): Promise<void> {
    const [state, hashes] = [await session.state(), suspects]
    suspects = []
    if ((await register.summary(state)).erasures.length > 0) {
      let late = hashes === undefined
      for (const hash of hashes ?? []) late ||= (await erasures.unseenBy(hash, state)).length > 0
      if (late) await prepare().then(([work, context]) => work.finishErasures(context, { signal }))
    }
    if (auto === undefined) return
    const { cut } = (state as Context['view']).log
    const held = (await session.log.stat()).length - (cut?.cut.count ?? 0) - (auto.keep ?? 0)
    measured = Math.min(measured, Math.max(0, held))
    if (held < measured + Math.max(FIRST_LOOK, measured / 2)) return
    measured = held
    await prepare().then(([work, context]) => work.compactIfWasteful(context, auto, { signal }))
  }

  async function run(): Promise<void> {
    while (due && !stopped.signal.aborted) {
      await pause(SETTLE_MS, stopped.signal)
      due = false
      await withSignal(stopped, look).catch((error) => {
        if (!stopped.signal.aborted && !hasCode(error, 'ERR_CLOSED')) session.log.emit('error', error)
      })
    }
    running = undefined
  }

  function wake(change?: ReplicaChange): void {
    const received = change?.source === 'write' ? [] : (change?.entries ?? [])
    if (change?.entries.some(({ operation }) => operation?.op === SEAL) || (suspects?.length ?? 0) > 10_000) {
      suspects = undefined
    } else suspects?.push(...received.map(({ hash }) => hash))
    due ||= auto !== undefined || suspects === undefined || received.length > 0
    if (due) running ??= run()
  }

  const unlisten = session.log.onChange(wake)
  wake()
  return async () => {
    unlisten()
    stopped.abort()
    await running
  }
}
