import { decodeEntry } from '@hashloom/entry'
import {
  type Entry,
  type ErrorCode,
  HashloomError,
  type Identity,
  messageOf,
  type Refusal,
  type Verdict,
} from '@hashloom/interface'
import { timeFault } from '../../rules.ts'
import { applyEntry, denialOf } from '../commit/apply.ts'
import { abandon, isStaged, makeRoom, readStaged, release, type Staged, stage, unstage } from '../commit/staging.ts'
import { BATCH, type Transaction } from '../commit/transaction.ts'
import { LogEntry } from '../history/entries.ts'
import type { Node } from '../history/reach.ts'
import { ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import { type Arrival, type Receiver, refusalOf } from './checks.ts'

/** The call that a commit is part of. */
export interface Delivery {
  /** The sender. */
  readonly from: string
  /** Blocks of the call that turned out to be identities. */
  readonly identities: ReadonlySet<string>
  /** Final refusals of earlier commits. */
  refused(hash: string): Refusal | undefined
}

/** Decides, inside one commit, what becomes of entries from outside: applied, staged or refused. */
export class Admission {
  /** Refused for good. */
  readonly refused: Map<string, Refusal> = new Map()
  /** Refused for now: they may pass when they are tried or sent again. */
  readonly postponed: Refusal[] = []
  readonly #receiver: Receiver
  readonly #tx: Transaction
  readonly #delivery: Delivery
  #entries = 0
  #bytes = 0

  constructor(receiver: Receiver, tx: Transaction, delivery: Delivery) {
    this.#receiver = receiver
    this.#tx = tx
    this.#delivery = delivery
  }

  async take({ entry, identity }: Arrival): Promise<void> {
    const tx = this.#tx
    if (entry.clock.time <= tx.state.time && (await tx.log.node(entry.hash))) return
    const staged = tx.state.staged > 0 ? await readStaged(tx.rows, entry.hash) : undefined
    if (staged) await unstage(tx, entry.hash, staged)
    const known = identity ?? (staged?.identity ? await this.#receiver.identities.add(staged.identity) : undefined)
    await this.#attempt(entry, known, staged?.from ?? this.#delivery.from)
  }

  /** Refuses a block for good. Staged entries that wait for it are tried again, and so refused too. */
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
    const entry = await decodeEntry(staged.bytes, { cipher: this.#tx.source.cipher }).catch(() => undefined)
    // The row is damaged. The entry is then simply missing again.
    if (entry?.hash !== hash) return abandon(this.#tx, hash)
    const { identities, verifier } = this.#receiver
    const writer = staged.identity
      ? await identities.add(staged.identity)
      : (await verifier.verify([entry], { id: this.#tx.source.id }))[0]!
    if (!(writer instanceof HashloomError)) return this.#attempt(entry, writer, staged.from)
    if (writer.code === 'ERR_NOT_FOUND') return this.#attempt(entry, undefined, staged.from)
    return this.refuse(refusalOf(hash, writer))
  }

  /** Stages the entry if it lacks a block. Otherwise checks it against its parents, asks `admit`, and applies it. */
  async #attempt(source: Entry, identity: Identity | undefined, from: string): Promise<void> {
    const tx = this.#tx
    const { queue } = this.#receiver
    const { hash } = source
    this.#entries++
    this.#bytes += source.bytes.length
    if (tx.state.cut !== '' && (await tx.log.dropped(hash, source.clock.time))) return release(tx, hash)
    const { nodes: parents, times, absent } = await tx.log.resolve(source.next)
    const needs = identity ? absent : [source.identity, ...absent]
    const staged = { bytes: source.bytes, identity: identity?.bytes ?? null, from, needs }
    if (needs.length > 0) return this.#wait(source, identity, staged)

    // A replica whose history is cut could not check `refs`, so in a log that can be cut, none does.
    const fault = timeFault(source, times) ?? (queue.cutter ? undefined : await refsFault(tx, source, parents))
    if (fault !== undefined) return this.refuse({ hash, code: 'ERR_CORRUPT', reason: fault })
    const entry = new LogEntry(source, identity!.id)
    let verdict: Verdict
    try {
      verdict = queue.hooks.admit ? await queue.hooks.admit(entry, tx) : true
    } catch (error) {
      return this.#postpone(hash, 'ERR_DENIED', `the access controller failed on entry ${hash}: ${messageOf(error)}`)
    }
    const denial = denialOf(verdict, entry.author, tx.source.id)
    if (denial === undefined) return applyEntry(queue, tx, { entry, identity: identity!, parents })
    const refusal = { hash, code: 'ERR_DENIED', reason: denial.reason } as const
    if (!denial.retry) return this.refuse(refusal)
    this.postponed.push(refusal)
    return this.#stage(hash, staged)
  }

  /** Stages an entry that lacks a block, unless it is clear already that it can never be applied. */
  async #wait(source: Entry, identity: Identity | undefined, staged: Staged): Promise<void> {
    const { hash, next, identity: named } = source
    for (const needed of staged.needs) {
      const cause = this.refused.get(needed) ?? this.#delivery.refused(needed)
      if (cause === undefined) continue
      // The first cause alone, or the reasons along a chain would grow without end.
      const reason = `entry ${hash} depends on a refused block: ${cause.reason.replace(/^entry \w+ depends on a refused block: /, '')}`
      return this.refuse({ hash, code: cause.code, reason })
    }
    if (next.some((parent) => this.#delivery.identities.has(parent)) || (await this.#tx.log.node(named))) {
      return this.refuse({ hash, code: 'ERR_CORRUPT', reason: `entry ${hash} confuses an identity with an entry` })
    }
    const denial = identity && denialOf(this.#receiver.screen?.(identity.id) ?? true, identity.id, this.#tx.source.id)
    if (denial && !denial.retry) return this.refuse({ hash, code: 'ERR_DENIED', reason: denial.reason })
    if (identity) this.#tx.waiting.push(source)
    return this.#stage(hash, staged)
  }

  async #stage(hash: string, staged: Staged): Promise<void> {
    const { quota } = this.#receiver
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

/** OrbitDB fetches all that `refs` names, so to build on a false one would stall every OrbitDB replica for good. */
async function refsFault({ log }: Transaction, entry: Entry, parents: readonly Node[]): Promise<string | undefined> {
  const reach = log.reach(parents)
  for (const ref of entry.refs) {
    const node = log.peek(ref) ?? (await log.node(ref))
    if (node && (reach.shows(node) || (await reach.includes(node)))) continue
    return `entry ${entry.hash} has ${ref} in its refs, which is not among its ancestors`
  }
  return undefined
}
