// What can be done to a stored log without opening it, and so without its cipher or its hooks.
import type { AbortOptions, Change, DatastoreReader, Repository } from '@hashloom/interface'
import { type KeptRecord, keptRecords } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { hashOfOrder } from '../rules.ts'
import { sortable } from '../sortable.ts'
import { Committer } from './commit/committer.ts'
import { finishDrop, startDrop, startRebuild } from './commit/upkeep.ts'
import { compactCodec } from './compact/codec.ts'
import { headOrders } from './history/frontier.ts'
import { Source } from './history/source.ts'
import { readLog } from './storage/format.ts'
import { keptAfter } from './storage/kept.ts'
import { KEPT, locate, ROW } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'

/** What a datastore says of a log. */
export interface LogInspection {
  /** `absent` is also a log whose state is lost. Opening it then rebuilds it from its kept blocks. */
  status(): Promise<'present' | 'dropping' | 'absent'>
  /** Whether it opens only with a key for whole entries. */
  encrypted?(): Promise<boolean>
  /** The newest head, and up to `limit` others, newest first. */
  heads(limit?: number): Promise<string[]>
  /** Whether a cut has yet to be finished, in the rows or on the disk. Opening the log goes on with it. */
  cutting?(): Promise<boolean>
  /** The bytes of its rows, which include its index. */
  rowBytes(options?: AbortOptions): Promise<number>
  /**
   * The roots that the log has come to link to since an earlier call gave `cursor`. With none, or if the log was cut or
   * rebuilt since, they are all of them, and `anew` is set. While that work goes on, the cursor is empty.
   */
  linked(cursor?: string): Promise<{ cursor: string; anew: boolean; roots: AsyncIterable<CID> }>
  /** The blocks that make up the log: its definition, what its values link to, its writers, and its entries, parents first. */
  kept(options?: AbortOptions): AsyncIterable<KeptRecord>
}

/** Reads about the log `id` from a repository's datastore, or from a snapshot of it. */
export function inspectLog(datastore: DatastoreReader, id: string): LogInspection {
  const { prefix, owner } = locate(id)
  const read = (): ReturnType<typeof readLog> => readLog(datastore, { prefix, owner }, compactCodec)
  return {
    async status() {
      const { state } = await read()
      if (state === undefined) return 'absent'
      return state.phase === 'drop' ? 'dropping' : 'present'
    },
    encrypted: async () => Boolean((await read()).state?.logKey),
    heads: async (limit) => (await headOrders((await read()).rows, limit)).map(hashOfOrder),
    async cutting() {
      const { rows, state } = await read()
      return Boolean(state?.cut) && (await keysOf(rows.scan(ROW.discarded, { limit: 1 }))).length > 0
    },
    async rowBytes(options) {
      let bytes = 0
      for (const start of [prefix, (await read()).state?.space]) {
        if (!start) continue
        for await (const { key, value } of datastore.range({ prefix: start }, options))
          bytes += key.length + value.length
      }
      return bytes
    },
    async linked(since = '') {
      const { state } = await read()
      const era = `${state?.epoch} ${state?.cut} `
      const anew = !since.startsWith(era)
      async function* roots(): AsyncGenerator<CID> {
        const after = anew ? KEPT.definition : KEPT.links + sortable(Number(since.slice(era.length)))
        for await (const { name, recursive } of keptAfter(datastore, owner, after)) {
          if (name >= KEPT.identity) return
          yield* recursive
        }
      }
      return { cursor: state?.phase === '' ? era + state.length : '', anew, roots: roots() }
    },
    async *kept({ signal } = {}) {
      for await (const record of keptRecords(datastore, { owner, signal })) {
        if (!record.name.startsWith(KEPT.derived)) yield record
      }
    },
  }
}

/**
 * Removes a log from the repository, so that a collection frees its blocks. Wherever it is still open, calls reject with
 * ERR_CLOSED. `changes` to other keys are made in the first commit.
 */
export async function dropLog(
  repository: Repository,
  id: string,
  { changes = [] }: { readonly changes?: readonly Change[] } = {},
): Promise<void> {
  const committer = new Committer(new Source(repository, id))
  await startDrop(committer, changes)
  await finishDrop(committer)
}

/** Finishes a drop that was interrupted. Any other log is rebuilt from its blocks when it is next opened or used. */
export async function repairLog(repository: Repository, id: string): Promise<void> {
  const committer = new Committer(Object.assign(new Source(repository, id), { codec: compactCodec }))
  await finishDrop(committer)
  await startRebuild(committer)
}
