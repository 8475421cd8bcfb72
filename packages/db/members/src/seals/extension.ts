import { historyOf } from '@hashloom/database/history'
import { prunable } from '@hashloom/database/pruning'
import {
  type AccessReader,
  type AccessSession,
  type DatabaseEntry,
  HashloomError,
  type Pruning,
  type PruningController,
  type ReplicaOpening,
} from '@hashloom/interface'
import type { LogView } from '@hashloom/log/stored'
import { pause, turns, untilAborted } from '@hashloom/tasks'
import type { Core } from '../core.ts'
import type { Addition, Kind } from '../extension.ts'
import type { BaseValue } from './base.ts'
import type { Seals } from './context.ts'
import { Erasures } from './erasures.ts'
import { keepSealing, type Prepare, sealMethods } from './handle.ts'
import { Local } from './local.ts'
import { readOpenOptions } from './options.ts'
import { Register } from './register.ts'
import { readSeal, SEAL } from './seal.ts'
import { Verdicts } from './verdicts.ts'

/** A log with fewer entries asks for a seal in place of the history. A longer one fetches only the blocks that it lacks. */
const NEW_LOG = 8

/** Seals: an owner's entries that name a snapshot of their ancestors, after which replicas drop those. */
export function seals(core: Core): Addition {
  const register = new Register()
  const erasures = new Erasures(core, register)
  const verdicts = new Verdicts(core, register)
  const shared: Seals = { core, register, erasures, inTurn: turns(), obstacle: undefined, urgent: 0 }
  const handles = new Map<AccessSession, Prepare>()
  let pruning: Pruning | undefined
  let attached!: () => void
  const firstHandle = new Promise<void>((resolve) => {
    attached = resolve
  })

  const localOf = (session: AccessSession): Local => new Local(historyOf(session).repository.datastore, core.address)

  const kind: Kind = {
    async admit(entry, seen, state) {
      if (seen.roleOf(entry.author, entry.clock.id) !== 'owner') {
        return `${entry.author} may not seal ${core.address}: only an owner can, on a device that holds their root key`
      }
      const seal = readSeal(entry)
      if (seal === undefined) return `entry ${entry.hash} is a malformed seal`
      const before = await state.log.ancestry(entry.next)
      for (const hash of seal.replaces) {
        if ((await register.has(state, hash)) && (await before.has(hash))) continue
        return `entry ${entry.hash} replaces something that is not a seal among its ancestors`
      }
      return true
    },
    record: (entry, state) => register.record(readSeal(entry)!, state),
    affected: (entry, state) => verdicts.affected(readSeal(entry)!, state as LogView),
  }

  /** Most databases have no seal, and never load the code for them. */
  async function hasWork(log: Pruning): Promise<boolean> {
    const { newest } = await register.summary(await log.state())
    if (newest.join() !== ((await log.current())?.seals.join() ?? '')) return true
    for await (const { operation } of log.staged()) if (operation?.op === SEAL) return true
    return false
  }

  /** One that knows the store type, if any does. */
  function anyHandle(): [AccessSession, Prepare] {
    const handle = [...handles].find(([session]) => historyOf(session).isTyped) ?? [...handles][0]
    if (handle === undefined) throw new HashloomError('ERR_CLOSED', `${core.address} is closed`)
    return handle
  }

  const opening: ReplicaOpening = {
    async describe() {
      const [session] = anyHandle()
      const isNew = (await session.log.stat()).length < NEW_LOG
      const { keepsHistory } = await localOf(session).read()
      return Uint8Array.of(Number(isNew && !keepsHistory))
    },
    async *give(base, have, options) {
      const [session, prepare] = anyHandle()
      if (base[0] === 0 || (await register.summary(await session.state(options))).newest.length === 0) return
      const [work, context] = await prepare()
      yield* work.give(context, have, options)
    },
    async take(parts, options) {
      const [work, context] = await anyHandle()[1]()
      await work.take(context, parts, options)
    },
  }

  const controller: Pick<PruningController, 'base' | 'prune' | 'erased' | 'isDerived' | 'replication'> = {
    replication: { opening },
    erased: (entry: DatabaseEntry, keys: readonly string[], state: AccessReader) => erasures.among(entry, keys, state),
    async base(value, blocks) {
      const { SealedBase } = await import('./work.ts')
      return new SealedBase(core, erasures, (value as BaseValue).parts, blocks)
    },
    async isDerived() {
      const { isNodeOf } = await import('@hashloom/tree')
      return (bytes) => isNodeOf(bytes, core.address)
    },
    async prune(log, { signal }) {
      pruning = log
      if (!(await hasWork(log))) return
      // The first handle may ask for all history, and nothing is dropped until that is known.
      await untilAborted(firstHandle, signal)
      const [work, context] = await anyHandle()[1]()
      await work.adoptSeals(context, { signal })
    },
  }

  return {
    kinds: { [SEAL]: kind },
    controller: prunable(controller),
    counts: (entry, keys, state, within) => verdicts.counts(entry, keys, state as LogView, within),
    attach(session) {
      const { keepsHistory, auto } = readOpenOptions(session.store.options)
      const local = localOf(session)
      const chosen = keepsHistory === undefined ? undefined : local.keepHistory(keepsHistory)
      chosen?.catch((error) => session.log.emit('error', error))
      const prepare: Prepare = async () => {
        await chosen
        const work = await import('./work.ts')
        // The log hands it over as soon as it is open.
        while (pruning === undefined) await pause(1)
        return [work, new work.Context(shared, pruning, session, local)]
      }
      handles.set(session, prepare)
      attached()
      const stop = session.passive ? undefined : keepSealing(shared, session, prepare, auto)
      return {
        handle: sealMethods(session, prepare),
        async close() {
          handles.delete(session)
          await Promise.allSettled([stop?.(), chosen])
        },
      }
    },
  }
}
