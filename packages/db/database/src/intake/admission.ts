import { decodeEntry } from '@hashloom/entry'
import { checkTime } from '@hashloom/entry/internal'
import {
  type Denial,
  type Entry,
  type ErrorCode,
  HashloomError,
  type Identity,
  messageOf,
  type Refusal,
  type Verdict,
} from '@hashloom/interface'
import type { Engine } from '../engine.ts'
import { LogEntry } from '../log/entries.ts'
import type { Node } from '../log/reach.ts'
import { ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import type { Transaction } from '../transaction.ts'
import { abandon, isStaged, makeRoom, readStaged, release, type Staged, stage, unstage } from './staging.ts'

/** An entry whose signature holds, or, with no identity, one that could not be checked yet. */
export interface Arrival {
  readonly entry: Entry
  readonly identity: Identity | undefined
}

export interface AdmissionContext {
  readonly from: string
  /** Blocks of this call that turned out to be identities. */
  readonly identities: ReadonlySet<string>
  /** Final refusals of earlier commits. */
  refused(hash: string): Refusal | undefined
  verify(entry: Entry): Promise<Identity | HashloomError>
}

/** The work of one commit is bounded, so that local writes get their turn and memory stays flat. */
export const BATCH: { readonly entries: number; readonly bytes: number } = { entries: 1000, bytes: 16 * 1024 * 1024 }

/** Decides, inside one commit, what becomes of entries from outside: applied, staged or refused. */
export class Admission {
  /** For good. */
  readonly refused: Map<string, Refusal> = new Map()
  /** For now. */
  readonly postponed: Refusal[] = []
  readonly #engine: Engine
  readonly #tx: Transaction
  readonly #context: AdmissionContext
  #entries = 0
  #bytes = 0

  constructor(engine: Engine, tx: Transaction, context: AdmissionContext) {
    this.#engine = engine
    this.#tx = tx
    this.#context = context
  }

  async take({ entry, identity }: Arrival): Promise<void> {
    const tx = this.#tx
    if (entry.clock.time <= tx.state.time && (await tx.graph.node(entry.hash))) return
    const staged = tx.state.staged > 0 ? await readStaged(tx.rows, entry.hash) : undefined
    if (staged) await unstage(tx, entry.hash, staged)
    const known = identity ?? (staged?.identity ? await this.#engine.identities.add(staged.identity) : undefined)
    await this.#attempt(entry, known, staged?.from ?? this.#context.from)
  }

  async refuse(refusal: Refusal): Promise<void> {
    this.refused.set(refusal.hash, refusal)
    if (this.#tx.state.staged === 0) return
    const staged = await readStaged(this.#tx.rows, refusal.hash)
    if (staged) await unstage(this.#tx, refusal.hash, staged)
    await release(this.#tx, refusal.hash)
  }

  /** Tries staged entries whose wait has ended. Resolves to whether some are left for another commit. */
  async drain(): Promise<boolean> {
    const { ready, rows, state } = this.#tx
    if (state.staged === 0) return false
    const stored = await keysOf(rows.scan(ROW.ready, { limit: BATCH.entries }))
    for (const hash of stored) ready.push(hash)
    while (ready.length > 0 && this.#entries < BATCH.entries && this.#bytes < BATCH.bytes) {
      const hash = ready.pop()!
      if ((await rows.get(ROW.ready + hash)) === undefined) continue
      const staged = await readStaged(rows, hash)
      if (staged) await this.#resume(hash, staged)
      else rows.set(ROW.ready + hash, undefined)
    }
    return ready.length > 0 || stored.length === BATCH.entries
  }

  async #resume(hash: string, staged: Staged): Promise<void> {
    await unstage(this.#tx, hash, staged)
    const entry = await decodeEntry(staged.bytes, { cipher: this.#engine.source.cipher }).catch(() => undefined)
    // The row is damaged. The entry is then simply missing again.
    if (entry?.hash !== hash) return abandon(this.#tx, hash)
    const writer = await (staged.identity ? this.#engine.identities.add(staged.identity) : this.#context.verify(entry))
    if (!(writer instanceof HashloomError)) return this.#attempt(entry, writer, staged.from)
    if (writer.code === 'ERR_NOT_FOUND') return this.#attempt(entry, undefined, staged.from)
    return this.refuse({ hash, code: writer.code, reason: writer.message })
  }

  async #attempt(source: Entry, identity: Identity | undefined, from: string): Promise<void> {
    const tx = this.#tx
    const { guard, address } = this.#engine
    const { hash } = source
    this.#entries++
    this.#bytes += source.bytes.length
    const parents: Node[] = []
    const needs = identity ? [] : [source.identity]
    for (const parent of source.next) {
      const node = tx.graph.peek(parent) ?? (await tx.graph.node(parent))
      if (node) parents.push(node)
      else needs.push(parent)
    }
    const staged = { bytes: source.bytes, identity: identity?.bytes ?? null, from, needs }
    if (needs.length > 0) return this.#wait(source, identity, staged)

    const fault = await findFault(tx, source, parents)
    if (fault !== undefined) return this.refuse({ hash, code: 'ERR_CORRUPT', reason: fault })
    const entry = new LogEntry(source, identity!.id)
    let denial: Denial | undefined
    try {
      denial = denialOf(await guard.controller.canAppend(entry, guard.state(tx)), entry.author, address)
    } catch (error) {
      return this.#postpone(hash, 'ERR_DENIED', `the access controller failed on entry ${hash}: ${messageOf(error)}`)
    }
    if (denial === undefined) return this.#engine.add(tx, entry, identity!, parents)
    const refusal = { hash, code: 'ERR_DENIED', reason: denial.reason } as const
    if (!denial.retry) return this.refuse(refusal)
    this.postponed.push(refusal)
    return this.#stage(hash, staged)
  }

  async #wait({ hash, next, identity: named }: Entry, identity: Identity | undefined, staged: Staged): Promise<void> {
    for (const needed of staged.needs) {
      const cause = this.refused.get(needed) ?? this.#context.refused(needed)
      if (cause === undefined) continue
      // The first cause alone, or the reasons along a chain would grow without end.
      const reason = `entry ${hash} depends on a refused block: ${cause.reason.replace(/^entry \w+ depends on a refused block: /, '')}`
      return this.refuse({ hash, code: cause.code, reason })
    }
    if (next.some((parent) => this.#context.identities.has(parent)) || (await this.#tx.graph.node(named))) {
      return this.refuse({ hash, code: 'ERR_CORRUPT', reason: `entry ${hash} confuses an identity with an entry` })
    }
    const { guard, address } = this.#engine
    const denial = identity && denialOf(guard.controller.screen?.(identity.id) ?? true, identity.id, address)
    if (denial && !denial.retry) return this.refuse({ hash, code: 'ERR_DENIED', reason: denial.reason })
    return this.#stage(hash, staged)
  }

  async #stage(hash: string, staged: Staged): Promise<void> {
    const quota = this.#engine.stagingQuota
    if (await makeRoom(this.#tx, staged, quota)) return stage(this.#tx, hash, staged)
    return this.#postpone(
      hash,
      'ERR_LIMIT',
      `entry ${hash} cannot be staged: the stagingQuota of ${quota} bytes is used`,
    )
  }

  async #postpone(hash: string, code: ErrorCode, reason: string): Promise<void> {
    this.postponed.push({ hash, code, reason })
    if (!(await isStaged(this.#tx.rows, hash))) await abandon(this.#tx, hash)
  }
}

/** The checks that need the parents. */
async function findFault({ graph }: Transaction, entry: Entry, parents: readonly Node[]): Promise<string | undefined> {
  try {
    checkTime(
      entry,
      parents.map(({ time }) => time),
    )
  } catch (error) {
    return messageOf(error)
  }
  // OrbitDB fetches all that `refs` names, so to build on a false one would stall every OrbitDB replica for good.
  const reach = graph.reach(parents)
  for (const ref of entry.refs) {
    const node = graph.peek(ref) ?? (await graph.node(ref))
    if (node && (reach.shows(node) || (await reach.includes(node)))) continue
    return `entry ${entry.hash} has ${ref} in its refs, which is not among its ancestors`
  }
  return undefined
}

export function denialOf(verdict: Verdict, author: string, address: string): Denial | undefined {
  if (verdict === true) return undefined
  if (typeof verdict === 'string') return { reason: verdict }
  return typeof verdict === 'object' && verdict !== null ? verdict : { reason: `${author} may not write to ${address}` }
}
