// What a cut lets go of is recorded in the same commit, so that it can be taken off the disk after any crash.
import type { AbortOptions } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import type { Overlay, Rows } from '../storage/rows.ts'
import { randomToken } from '../storage/state.ts'
import type { Discard } from './api.ts'

type DiscardRecord = [direct: readonly CID[], recursive: readonly CID[], wipe: boolean, deleted: boolean]

export function discard(
  rows: Overlay,
  { direct = [], recursive = [], wipe = false, deleted = false }: Partial<Discard>,
): void {
  rows.set(ROW.discarded + randomToken(), pack([direct, recursive, wipe, deleted] satisfies DiscardRecord))
}

/** One at a time, since an open read would keep the store from being rewritten while the caller works. */
export async function* discardsIn(rows: Rows, options?: AbortOptions): AsyncGenerator<Discard> {
  for (let gt = ''; ; ) {
    let found: Discard | undefined
    for await (const { key, value } of rows.scan(ROW.discarded, { gt, limit: 1 }, options)) {
      const [direct, recursive, wipe, deleted] = unpack<DiscardRecord>(value)
      found = { name: key, direct, recursive, wipe, deleted }
    }
    if (found === undefined) return
    gt = found.name
    yield found
  }
}
