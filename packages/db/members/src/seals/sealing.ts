// Writing a seal: `compact` and `erase`.
import { valueLinks } from '@hashloom/cbor'
import type { Erasure, Snapshot } from '@hashloom/database'
import { cidToHash, hashToCid, isHash } from '@hashloom/entry'
import { type AbortOptions, type Ancestry, type Cut, HashloomError, type Lease } from '@hashloom/interface'
import type { LogCommit, StoredEntry } from '@hashloom/log/stored'
import { withLease } from '@hashloom/repository'
import { buildState, changeRows, keyedRow, looseRow, partsOf, type State, signState } from '@hashloom/snapshot/sealing'
import { bytesToHex, concatBytes } from '@noble/hashes/utils.js'
import { compare } from 'uint8arrays/compare'
import { headerOf } from '../keys/epoch.ts'
import { adoptSeals } from './adopt.ts'
import { partsOf as partsIn, type SealedBase } from './base.ts'
import { lacksKey } from './check.ts'
import type { Context } from './context.ts'
import { headsAt, lastCovered } from './extent.ts'
import { holdSeal } from './fetch.ts'
import { Grace } from './grace.ts'
import { checkSealOptions, DEFAULT_GRACE, type SealOptions } from './options.ts'
import { RunBuilder } from './rows.ts'
import { MAX_HEADS, rootsOf, sealOperation, type Terms } from './seal.ts'
import { buildOptions, markOf } from './state.ts'
import { erasureStatus, lingering } from './status.ts'

interface Plan extends SealOptions {
  /** The rows to erase. */
  readonly rows?: readonly Uint8Array[]
}

/** Throws unless this handle may seal, and can do so without losing what it shows. */
async function checkSealer(context: Context, options: AbortOptions): Promise<void> {
  const { history, core, session } = context
  if (!(await context.isOwner())) {
    const { id } = await session.identity()
    const who = 'only an owner can, on a device that holds their root key'
    throw new HashloomError('ERR_DENIED', `${id} may not compact ${core.address} or erase from it: ${who}`)
  }
  if (!history.isTyped)
    throw new HashloomError('ERR_UNSUPPORTED', `the store type of ${core.address} is not known here`)
  if (history.validates && history.type.compaction?.merges) {
    const why = 'a seal merges its operations, which validate could then no longer tell apart'
    throw new HashloomError('ERR_UNSUPPORTED', `${core.address} cannot be compacted with validate: ${why}`)
  }
  const masked = await history.masked(options)
  if (masked !== undefined) {
    const why = `the newest value of ${JSON.stringify(masked.slice(0, 200))} fails validation, and a seal would drop the older one that shows`
    throw new HashloomError(
      'ERR_INVALID',
      `${core.address} cannot be compacted yet: ${why}; write or delete that key first`,
    )
  }
}

/** Whether an entry that the index has left out counts all the same, but for erased keys. Throws if that cannot be told. */
async function countsInPart(context: Context, entry: StoredEntry, covered: Ancestry): Promise<boolean> {
  const { history, core, view } = context
  const reading = await history.read(entry)
  if (reading) return context.counts(entry, reading.keys, covered)
  if (!(await lacksKey(context, entry)) || !(await history.controller.counts!(entry, [], view))) return false
  const why = `this device lacks the key of ${entry.hash}, which ${entry.author} wrote, and a seal would drop it unread`
  throw new HashloomError(
    'ERR_DECRYPT',
    `${core.address} cannot be compacted yet: ${why}; sync with a member who has the key`,
  )
}

/** Writes the rows of the entries that are newly covered, and tells `grace` what those link to. */
async function writeRows(
  context: Context,
  heads: readonly string[],
  {
    cut,
    base,
    grace,
    lease,
    signal,
  }: { cut: Cut | undefined; base: SealedBase; grace: Grace; lease: Lease } & AbortOptions,
): Promise<Pick<Terms, 'rows' | 'count' | 'time'>> {
  const { log, view, history, core } = context
  const covered = await view.log.ancestry(heads)
  const builder = new RunBuilder()
  let time = cut?.time ?? 0
  for await (const dropped of log.droppable(heads, { signal })) {
    const entry = dropped.entry as StoredEntry
    const isLeftOut = await view.index.isLeftOut((await view.log.seqOf(entry.hash))!)
    const counted = !isLeftOut || (await countsInPart(context, entry, covered))
    builder.add({ ...dropped, counted }, entry.digest)
    time = Math.max(time, dropped.time)
    const links = entry.ciphertext ? headerOf(entry.ciphertext)?.links : valueLinks(entry.operation)
    const operation = links?.length ? (await history.read(entry))?.operation : undefined
    for (const [row, part] of partsOf(history.type, { entry, operation, erased: [] }))
      await grace.addOperation(row, part)
  }

  const runs = await Promise.all((await base.rows()).runs.map(async (run) => ({ run, count: await run.count() })))
  runs.sort((a, b) => b.count - a.count)
  // The trees of seals that were made side by side overlap, so they all become one.
  const overlap = partsIn(cut).length > 1
  while (runs.length > 0 && (overlap || runs.at(-1)!.count <= 2 * builder.length)) await builder.absorb(runs.pop()!.run)
  const trees = runs.map(({ run, count }) => ({ cid: run.tree.cid, count }))
  if (builder.length > 0) trees.push(await builder.write(lease, core.address))
  return { rows: trees.map(({ cid }) => cidToHash(cid)), count: trees.reduce((sum, { count }) => sum + count, 0), time }
}

/** Undefined if members, keys or seals have changed meanwhile, or the log was cut. */
async function attempt(context: Context, plan: Plan, lease: Lease): Promise<Snapshot | undefined> {
  const { history, core, log, view, register, erasures, session, local } = context
  const { keep = 0, grace: period = DEFAULT_GRACE, rows = [], signal } = plan
  const options = await buildOptions(context, { signal })
  const { cipher } = options
  const built = await buildState(history, { ...options, lease, last: (at) => lastCovered(context, at, keep) })
  const { epoch, length } = built.position
  if (built.heads.length > MAX_HEADS) {
    throw new HashloomError('ERR_LIMIT', `${core.address} has over ${MAX_HEADS} heads; write to it, and compact again`)
  }

  let isWritten = false
  async function write(): Promise<Snapshot | undefined> {
    const cut = await log.current({ signal })
    const { newest, erasures: erasing } = await register.summary(view)
    const heads = built.seq === length ? built.heads : await headsAt(context, built.seq, { signal })
    const folding = { type: history.type, writer: lease, links: true, signal }
    const state: State = await changeRows(
      built,
      rows.map((row) => [row, () => []] as const),
      folding,
    )
    const wipes = rows.length > 0 || (await lingering(context, { signal })) !== undefined
    if (wipes && built.seq < length) return attempt(context, { ...plan, keep: 0 }, lease)

    const base = await context.baseOf(cut)
    const grace = new Grace(erasures, state.tree)
    const dropped = await writeRows(context, heads, { cut, base, grace, lease, signal })
    for (const tree of await base.trees(cipher)) await grace.addTree(tree, { signal })
    const marks = rows.map((row) => erasures.markOf(row))
    const earlierMarks = await erasures.marks(
      wipes ? (await register.all(view, erasing)).map(({ erases }) => erases!) : [],
    )
    const graceTree = await grace.write({
      ...{ lease, cipher, period, signal, salt: core.address },
      earlier: partsIn(cut).flatMap((part) => part.grace ?? []),
      erased: new Set([...earlierMarks, ...marks.map(bytesToHex)]),
    })

    const [last, other] = await register.all(view, newest)
    const isSettled = last && !other && cut?.seals.join() === last.hash && last.count === dropped.count
    if (isSettled && !wipes && !grace.hasChanged) {
      return { cid: hashToCid(last.snapshot), root: state.tree.root }
    }

    const snapshot = await signState(history, { ...state, heads }, { lease, proof: options.proof })
    const list = marks.length > 0 ? concatBytes(...marks) : null
    const terms: Terms = {
      ...{ snapshot: cidToHash(snapshot.cid), heads, ...dropped, replaces: newest, wipes },
      grace: graceTree ? cidToHash(graceTree.cid) : null,
      erases: list && cipher ? await cipher.encrypt(list) : list,
    }
    // All that the seal names is held and kept before the seal exists, whatever happens next.
    await holdSeal(context, terms, { blocks: lease, lease, signal })
    await history.keep(`snapshot/${snapshot.cid}`, rootsOf(terms))
    const [hash] = await session.write(
      async function* (now) {
        const unchanged = (now as LogCommit).state.epoch === epoch && (await markOf(context, now)) === options.mark
        if (unchanged) yield sealOperation(terms)
      },
      { signal },
    )
    if (hash === undefined) return undefined
    isWritten = true
    await local.note(hash, '')
    await adoptSeals(context, { only: [hash], signal })
    return snapshot
  }

  return write().catch(async (error) => {
    // Another process has cut the log, and taken entries away under this.
    if (isWritten || (await history.position()).epoch === epoch) throw error
    return undefined
  })
}

async function seal(context: Context, plan: Plan): Promise<Snapshot> {
  const { seals, history } = context
  async function untilMade(lease: Lease): Promise<Snapshot> {
    for (;;) {
      const made = await attempt(context, plan, lease)
      if (made) return made
    }
  }
  seals.urgent++
  const snapshot = await seals.inTurn(() => withLease(history.repository, untilMade)).finally(() => seals.urgent--)
  await context.log.reclaim({ signal: plan.signal })
  return snapshot
}

/** What `db.compact()` does. */
export async function compact(context: Context, options: SealOptions = {}): Promise<Snapshot> {
  checkSealOptions(options)
  const { keep, grace, signal } = options
  await checkSealer(context, { signal })
  return seal(context, { keep, grace, signal })
}

/** What `db.erase(key)` does. */
export async function erase(context: Context, key: unknown, { signal }: AbortOptions = {}): Promise<Erasure> {
  const { type } = context.history
  const { store } = context.session
  await checkSealer(context, { signal })
  if (type.compaction?.remove === undefined) {
    throw new HashloomError('ERR_UNSUPPORTED', `a ${type.type} database has no records that can be erased one by one`)
  }
  const rows = new Map<string, Uint8Array>()
  for (const name of await type.compaction.remove(key, store)) {
    const order = isHash(name) ? await store.entry(name, { signal }).then((found) => found?.order) : undefined
    for (const row of order ? [keyedRow(name), looseRow(order)] : [keyedRow(name)]) rows.set(bytesToHex(row), row)
  }
  await seal(context, { rows: [...rows.values()].sort(compare), signal })
  return erasureStatus(context, { signal })
}
