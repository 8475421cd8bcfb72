import type { AbortOptions, Frozen, StoreReader } from '@hashloom/interface'
import type { LogState } from '@hashloom/log/stored'
import type { Outcome } from '../indexing/indexer.ts'
import { StateReader } from '../indexing/reader.ts'
import type { Caller } from './caller.ts'

/** The state as it is now, for reads that have to agree with each other. */
export async function openMoment(caller: Caller, options?: AbortOptions): Promise<StoreReader & Frozen> {
  const { interpreter, step, log } = caller
  const { epoch, indexed: least } = await caller.state()
  const view = await caller.database.log.moment(options)
  const { state, release } = view
  if (state.epoch !== epoch || state.indexed < least) {
    // The index is being made again.
    release()
    return openMoment(caller, options)
  }

  const since: Frozen['since'] = async (position, limit) => {
    const [then, seq] = position.split(' ')
    const after = Number(seq)
    if (then !== epoch || !(after <= state.indexed && state.indexed - after <= limit)) return undefined
    const touched: { hash: string; keys: readonly string[] }[] = []
    for await (const row of view.log.inSequence(after, state.indexed)) {
      for (const [hash] of (await view.index.note<Outcome[]>(row.seq)) ?? [[row.hash]]) {
        const { keys = [] } = (await interpreter.open(await view.log.load(hash))) ?? {}
        limit -= keys.length
        if (limit < 0) return undefined
        touched.push({ hash, keys })
      }
    }
    return touched
  }
  const reader = new StateReader({ view, interpreter, state: () => state, step, accepts: interpreter.accepts, log })
  return Object.assign(reader, { position: positionOf(state), since, release })
}

export function positionOf({ epoch, indexed }: LogState): string {
  return `${epoch} ${indexed}`
}
