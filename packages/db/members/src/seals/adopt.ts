// Cuts the log at the newest seals: fetches their trees, checks them if the history is here, and starts from them.
import { hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type Cut,
  type DatabaseEntry,
  HashloomError,
  hasCode,
  type Lease,
  messageOf,
} from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import type { Claim } from '@hashloom/snapshot/sealing'
import { pause, withSignal } from '@hashloom/tasks'
import { gatherAncestors } from './ancestors.ts'
import { extendArchive } from './archive.ts'
import { type BaseValue, type Part, partsOf, SealedBase } from './base.ts'
import { faultOf } from './check.ts'
import type { Context } from './context.ts'
import { holdSeal } from './fetch.ts'
import { RunBuilder } from './rows.ts'
import { readSeal, rootsOf, type Seal } from './seal.ts'
import { spareVoidWrites } from './spared.ts'

/** A fetch that gets nothing for so long looks whether a later seal has come, whose sender has dropped these blocks. */
const STALLED_MS = 250
/** A replica that wants all history starts from a seal only when no entry has come for so long. */
const HISTORY_WAIT_MS = 2000

/** The seals that wait for ancestors, but for those whose author nothing makes an owner. A cut checks them in full. */
export async function stagedSeals({ log, core, view }: Context, options: AbortOptions): Promise<Map<string, Seal>> {
  const entries: DatabaseEntry[] = []
  for await (const entry of log.staged(options)) entries.push(entry)
  const members = entries.length > 0 ? (await core.roster(view)).members() : []
  const owners = new Set(members.filter(({ role }) => role === 'owner').map(({ id }) => id))
  const seals = new Map<string, Seal>()
  for (const entry of entries.sort((a, b) => a.clock.time - b.clock.time)) {
    if (!owners.has(entry.author)) continue
    const { op, key, value } = entry.operation!
    if (op === 'GRANT' && (value as { role?: unknown } | null)?.role === 'owner') owners.add(key as string)
    const seal = readSeal(entry)
    if (seal) seals.set(seal.hash, seal)
  }
  return seals
}

/** What to try, newest first: the newest staged seals, and the newest applied ones. None is behind the cut. */
async function candidates(
  context: Context,
  options: AbortOptions,
): Promise<{ seals: Seal[]; staged: Map<string, Seal> }> {
  const { register, log } = context
  const state = await log.state(options)
  const staged = await stagedSeals(context, options)
  const replaced = new Set([...staged.values()].flatMap(({ replaces }) => replaces))
  const behind = await register.lineage(state, (await log.current(options))?.seals ?? [])
  const applied = await register.all(state, (await register.summary(state)).newest)
  const seals = [...[...staged.values()].filter(({ hash }) => !replaced.has(hash)), ...applied]
  return { seals: seals.filter(({ hash }) => !behind.has(hash)).sort((a, b) => b.at - a.at), staged }
}

const namesOf = (seals: readonly Seal[]): string => seals.map(({ hash }) => hash).join()

/** Undefined if it has stalled, and `isOutdated` says that there is something better to do. */
function fetchSeal(
  context: Context,
  seal: Seal,
  isOutdated: () => Promise<boolean>,
  lease: Lease,
  options: AbortOptions,
): Promise<Claim | undefined> {
  const blocks = context.session.blocks(hashToCid(seal.snapshot))
  const ended = new AbortController()
  let moved = true
  async function outdated(): Promise<undefined> {
    for (;;) {
      await pause(STALLED_MS, ended.signal)
      if (ended.signal.aborted || (!moved && (await isOutdated()))) return
      moved = false
    }
  }
  return withSignal(options, (signal) => {
    const progress = (): void => {
      moved = true
    }
    async function hold(): Promise<Claim> {
      const claim = await holdSeal(context, seal, { blocks, lease, progress, signal })
      await gatherAncestors(context, seal, blocks, { signal })
      return claim
    }
    return Promise.race([hold(), outdated()])
  }).finally(() => {
    ended.abort()
    blocks.close()
  })
}

/** Whether the seal is true, as far as this replica can tell. A false one is reported, once. */
async function passes(context: Context, seal: Seal, claim: Claim, options: AbortOptions): Promise<boolean> {
  const { local, session, core } = context
  const known = await local.faultOf(seal.hash)
  const fault = known ?? (await faultOf(context, seal, claim, options))
  if (known === undefined) await local.note(seal.hash, fault)
  if (known === undefined && fault !== '') session.log.emit('error', falseSeal(core.address, seal.hash, fault))
  return fault === ''
}

export function falseSeal(address: string, seal: string, fault: string): HashloomError {
  const outcome = 'this replica keeps its history, and an owner who compacts again replaces the seal'
  return new HashloomError('ERR_CORRUPT', `the seal ${seal} of ${address} is false: ${fault}; ${outcome}`)
}

/** Resolves to true when no entry has come for a while, and to false as soon as one has. */
async function historyHasEnded({ session }: Context, { signal }: AbortOptions): Promise<boolean> {
  const { length } = await session.log.stat()
  await pause(HISTORY_WAIT_MS, signal)
  return (await session.log.stat({ signal })).length === length
}

/** The cut at these seals, and at those of `current` that they do not replace. */
async function cutAt(
  context: Context,
  chosen: ReadonlyMap<Seal, Claim>,
  {
    current,
    staged,
    lease,
    signal,
  }: { current: Cut | undefined; staged: Map<string, Seal>; lease: Lease } & AbortOptions,
): Promise<Cut> {
  const { register, view, core, erasures, local } = context
  const lineage = (hashes: readonly string[]): Promise<Map<string, Seal>> => register.lineage(view, hashes, staged)
  const before = await lineage(current?.seals ?? [])
  const fresh = await lineage(Array.from(chosen.keys(), ({ hash }) => hash))
  const all = [...new Map([...before, ...fresh]).values()].sort((a, b) => (a.hash < b.hash ? -1 : 1))
  const parts: Part[] = []
  for (const { seal, ...part } of [
    ...partsOf(current).filter(({ seal }) => !fresh.has(seal)),
    ...Array.from(chosen, ([{ hash, rows, grace }, { tree, size }]) => ({ seal: hash, tree, size, rows, grace })),
  ].sort((a, b) => (a.seal < b.seal ? -1 : 1))) {
    const known = await lineage([seal])
    parts.push({
      ...part,
      seal,
      erased: all.flatMap(({ hash, erases }) => (erases && !known.has(hash) ? [erases] : [])),
    })
  }
  const seals = parts.map(({ seal }) => all.find(({ hash }) => hash === seal)!)
  const base = new SealedBase(core, erasures, parts, lease)

  let count = seals[0]!.count
  if (seals.length > 1) {
    const union = new RunBuilder()
    for (const run of (await base.rows()).runs) await union.absorb(run)
    count = union.count()
  }
  const wipes = all.some(({ hash, wipes }) => wipes && !before.has(hash))
  const archives = !wipes && (await local.read()).keepsHistory
  const archive = archives ? await extendArchive(context, current, base, { lease, signal }) : null
  return {
    base: { parts, archive } satisfies BaseValue,
    keep: [...seals.flatMap(rootsOf), ...(archive ? [archive] : [])],
    seals: seals.map(({ hash }) => hash),
    heads: [...new Set(seals.flatMap(({ heads }) => heads))],
    time: Math.max(...seals.map(({ time }) => time)),
    count,
    // A log that has never held anything has nothing to wipe.
    wipe: wipes && (await context.session.log.stat()).length > 0,
  }
}

/** Resolves to whether it should be called again. With `only`, those seals alone are looked at. */
async function step(
  context: Context,
  lease: Lease,
  { only, signal }: { only?: readonly string[] } & AbortOptions,
): Promise<boolean> {
  const { log, register, view, local, history } = context
  const current = await log.current({ signal })
  const { seals, staged } = await candidates(context, { signal })
  const { keepsHistory } = await local.read()
  const behind = await register.lineage(view, current?.seals ?? [])
  const chosen = new Map<Seal, Claim>()
  const covered = new Set<string>()
  let failure: unknown
  let mustCut = !keepsHistory
  const isOutdated = async (): Promise<boolean> =>
    !only && (context.seals.urgent > 0 || namesOf((await candidates(context, { signal })).seals) !== namesOf(seals))

  for (const seal of seals) {
    if (covered.has(seal.hash) || (only && !only.includes(seal.hash)) || (await local.faultOf(seal.hash))) continue
    const lineage = await register.lineage(view, [seal.hash], staged)
    const wipes = [...lineage.values()].some(({ hash, wipes }) => wipes && !behind.has(hash))
    const isStaged = staged.has(seal.hash)
    if (keepsHistory && !wipes) {
      if (isStaged && !(await historyHasEnded(context, { signal }))) return true
      if (!isStaged && !only && (await local.faultOf(seal.hash)) === '') continue
    }
    try {
      const claim = await fetchSeal(context, seal, isOutdated, lease, { signal })
      if (claim === undefined) return true
      // Peers may ask this replica for the blocks, whether or not it is cut.
      if (keepsHistory) await history.keep(`seal/${seal.hash}`, rootsOf(seal))
      // Its ancestors may have come meanwhile.
      if (isStaged && (await register.has(view, seal.hash))) return true
      if (!isStaged && !(await passes(context, seal, claim, { signal }))) continue
      chosen.set(seal, claim)
      for (const hash of lineage.keys()) covered.add(hash)
      mustCut ||= wipes || isStaged
    } catch (error) {
      if (signal?.aborted || hasCode(error, 'ERR_CLOSED')) throw error
      const message = `the snapshot of the seal ${seal.hash} of ${view.id} cannot be used yet: ${messageOf(error)}`
      failure ??= new HashloomError((error as HashloomError).code ?? 'ERR_CORRUPT', message, { cause: error })
    }
  }

  // A staged seal that cannot be admitted must not hold up the others.
  for (let tried = [...chosen]; mustCut && tried.length > 0; ) {
    try {
      const cut = await cutAt(context, new Map(tried), { current, staged, lease, signal })
      await spareVoidWrites(context, cut, lease, { signal })
      if (!(await log.cut(cut, { replaces: current, signal }))) return true
      break
    } catch (error) {
      const doubtful = tried.findIndex(([{ hash }]) => staged.has(hash))
      if (doubtful === -1 || signal?.aborted) throw error
      failure ??= error
      tried = tried.toSpliced(doubtful, 1)
    }
  }
  if (failure !== undefined) throw failure
  return false
}

/** Does all that the seals in the log, and those that are staged, ask of this replica. With `only`, call it in turn. */
export async function adoptSeals(
  context: Context,
  options: { only?: readonly string[] } & AbortOptions,
): Promise<void> {
  try {
    await withLease(context.history.repository, async (lease) => {
      const next = (): Promise<boolean> => step(context, lease, options)
      while (await (options.only ? next() : context.seals.inTurn(next)));
    })
    context.seals.obstacle = undefined
  } catch (error) {
    if (!hasCode(error, 'ERR_CLOSED')) context.seals.obstacle = messageOf(error)
    throw error
  }
}
