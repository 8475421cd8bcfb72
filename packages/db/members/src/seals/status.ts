import type { Erasure } from '@hashloom/database'
import { hashToCid } from '@hashloom/entry'
import { type AbortOptions, hasCode } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { falseSeal } from './adopt.ts'
import type { Context } from './context.ts'

/** How the compaction of a database stands on this replica. */
export interface CompactionStatus {
  /** The snapshots that the log starts from: none, one, or those of seals that were made side by side. */
  readonly snapshots: readonly CID[]
  /** How many entries they stand for. */
  readonly dropped: number
  /** Whether this replica follows seals, or keeps all the history that it can get. */
  readonly history: 'sealed' | 'all'
  /** Why something that a seal has dropped is still here, if that is so and not by choice. */
  readonly reason: string | undefined
  /** How the erasures stand, all together. */
  readonly erasure: Erasure
}

/** What still holds bytes of an erased record, and takes another seal to remove. */
export async function lingering(context: Context, options: AbortOptions): Promise<string | undefined> {
  const { register, erasures, session, view } = context
  const { newest, erasures: erasing } = await register.summary(await session.state(options))
  if (erasing.length === 0) return undefined
  for (const seal of newest) {
    if ((await erasures.unseenBy(seal, view)).length > 0) return `the seal ${seal} was made beside an erasure`
  }
  try {
    for await (const { entry, keys } of session.leftOut(options)) {
      const covered = await Promise.all(
        (await register.all(view, newest)).map(
          async (seal) => seal.wipes && (await view.log.ancestry(seal.heads)).has(entry.hash),
        ),
      )
      if (covered.includes(true) || (await erasures.among(entry, keys, view)).length === 0) continue
      return `the entry ${entry.hash} was written to an erased key by someone who had not heard of the erasure`
    }
  } catch (error) {
    // A keeper cannot tell which keys an entry touches. It wipes when an owner's seal says so.
    if (!hasCode(error, 'ERR_DECRYPT')) throw error
  }
  return undefined
}

/** Why the log is not cut at these seals. */
async function waitFor(context: Context, seals: readonly string[], options: AbortOptions): Promise<string | undefined> {
  const { register, log, local, view } = context
  const behind = await register.lineage(view, (await log.current(options))?.seals ?? [])
  const seal = seals.find((hash) => !behind.has(hash))
  if (seal === undefined) return undefined
  const fault = await local.faultOf(seal)
  if (fault) return falseSeal(view.id, seal, fault).message
  return context.seals.obstacle ?? `the snapshot of the seal ${seal} is being fetched and checked`
}

export async function erasureStatus(context: Context, options: AbortOptions): Promise<Erasure> {
  const { register, log, session } = context
  const state = await session.state(options)
  const { newest, erasures } = await register.summary(state)
  const wiping = [...(await register.lineage(state, newest)).values()].filter(({ wipes }) => wipes)
  const left = await lingering(context, options)
  let reason = left && `${left}, so an owner has to seal again`
  reason ??= await waitFor(
    context,
    wiping.map(({ hash }) => hash),
    options,
  )
  if (erasures.length > 0) reason ??= (await log.reclaiming(options)).reason
  return { complete: reason === undefined, reason }
}

export async function compactionStatus(context: Context, options: AbortOptions = {}): Promise<CompactionStatus> {
  const { register, log, local, session } = context
  const state = await session.state(options)
  const { newest } = await register.summary(state)
  const { keepsHistory } = await local.read()
  const pending: string[] = []
  for (const seal of newest) if (!keepsHistory || (await local.faultOf(seal)) !== '') pending.push(seal)
  const reason = (await waitFor(context, pending, options)) ?? context.seals.obstacle
  const cut = await log.current(options)
  return {
    snapshots: (await register.all(await session.state(), cut?.seals ?? [])).map(({ snapshot }) => hashToCid(snapshot)),
    dropped: cut?.count ?? 0,
    history: keepsHistory ? 'all' : 'sealed',
    reason: reason ?? (await log.reclaiming(options)).reason,
    erasure: await erasureStatus(context, options),
  }
}
