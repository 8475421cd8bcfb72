import { type AbortOptions, HashloomError, hasCode, type Lease, type RepositoryCommit } from '@hashloom/interface'
import { blockNotFound, type KeptRecord, recordOf } from '@hashloom/repository'
import { asBuffer } from './batched.ts'
import type { BlockWrites, Parts, Rows } from './block-writes.ts'
import { locksFor, storedKey } from './keys.ts'

const COMMIT = 'SELECT * FROM @.commit_changes($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)'
const NO_ROWS: Rows = [[], []]

interface Outcome {
  readonly applied: boolean
  /** Leases of this process that a collection has ended. If there are any, nothing was done. */
  readonly newly_lost: string[] | null
}

/** One statement, unless the blocks are many or a lease has been lost. */
export async function commit(
  { server, holds }: Parts,
  writes: BlockWrites,
  { conditions = [], changes, blocks = [] }: RepositoryCommit,
  options?: AbortOptions,
): Promise<boolean> {
  const last = [...new Map(changes.map((change) => [change.key, change])).values()]
  const [tested, changed] = [conditions.map(({ key }) => storedKey(key)), last.map(({ key }) => storedKey(key))]
  const stored = ({ value }: { readonly value: Uint8Array | undefined }): Buffer | null =>
    value ? asBuffer(value) : null
  const values = [
    locksFor([...tested, ...changed]),
    tested.map(({ head }) => head),
    tested.map(({ digest }) => digest),
    conditions.map(stored),
    changed.map(({ head }) => head),
    changed.map(({ digest }) => digest),
    changed.map(({ tail }) => tail),
    last.map(stored),
  ]
  const records = last.flatMap((change) => recordOf(change) ?? [])
  const small = writes.asRows(blocks)
  for (;;) {
    const { lost } = holds
    // A commit does not say which lease it rests on. So while one is lost, each shows that all it keeps is stored.
    const doubtful = records.length > 0 && lost.length > 0
    const rows = doubtful ? undefined : small
    const lease = rows === undefined ? writes.lease() : undefined
    try {
      await lease?.putMany(blocks, options)
      if (doubtful) await holdRecords(lease!, records, options)
      const all = [holds.owner, records.length > 0 ? lost : null, ...values, ...(rows ?? NO_ROWS)]
      const [{ applied, newly_lost }] = (await server.write(COMMIT, all, options)) as [Outcome]
      if (newly_lost === null) {
        if (applied && rows !== undefined) writes.stored(rows)
        return applied
      }
      await holds.noteLost(newly_lost)
    } finally {
      await lease?.release()
    }
  }
}

async function holdRecords(lease: Lease, records: readonly KeptRecord[], options?: AbortOptions): Promise<void> {
  const { holdDag } = await import('@hashloom/pins')
  try {
    for (const { direct, recursive } of records) {
      const [absent] = await lease.adopt(direct, options)
      if (absent !== undefined) throw blockNotFound(absent)
      for (const root of recursive) await holdDag(lease, root, { ...options, recursive: true, remote: undefined })
    }
  } catch (cause) {
    if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
    const problem = `this process was silent for so long that a collection ended its lease, and ${(cause as Error).message}`
    throw new HashloomError('ERR_UNAVAILABLE', `${problem}; nothing was written, so do the work again`, { cause })
  }
}
