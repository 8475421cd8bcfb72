import { type DatabaseHistory, historyOf } from '@hashloom/database/history'
import type { AccessSession, Ancestry, Cut, Pruning } from '@hashloom/interface'
import type { LogView, StoredEntry } from '@hashloom/log/stored'
import type { Core } from '../core.ts'
import { type Part, partsOf, SealedBase } from './base.ts'
import type { Erasures } from './erasures.ts'
import type { Local } from './local.ts'
import type { Register } from './register.ts'
import { twinsOf } from './verdicts.ts'

/** What all work on the seals of one open database shares. */
export interface Seals {
  readonly core: Core
  readonly register: Register
  readonly erasures: Erasures
  /** Cuts are made one at a time. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result>
  /** How many seals are being written or received, or wait for their turn. A fetch that has stalled gives way to them. */
  urgent: number
  /** Why the log is not cut at its newest seals, if it should be. */
  obstacle: string | undefined
}

/** The same, with the log and one handle. */
export class Context {
  readonly seals: Seals
  readonly core: Core
  readonly register: Register
  readonly erasures: Erasures
  readonly log: Pruning
  readonly session: AccessSession
  readonly local: Local
  readonly history: DatabaseHistory
  readonly view: LogView

  constructor(seals: Seals, log: Pruning, session: AccessSession, local: Local) {
    this.seals = seals
    this.core = seals.core
    this.register = seals.register
    this.erasures = seals.erasures
    this.log = log
    this.session = session
    this.local = local
    this.history = historyOf(session)
    this.view = this.history.view
  }

  /** The base of a cut, less what the erasures in the log take from it: all of them, or those `within` earlier heads. */
  async baseOf(cut: Cut | undefined, within?: Ancestry): Promise<SealedBase> {
    const parts: Part[] = []
    for (const part of partsOf(cut)) {
      parts.push({ ...part, erased: await this.erasures.unseenBy(part.seal, this.view, within) })
    }
    return new SealedBase(this.core, this.erasures, parts, this.history.repository.blocks)
  }

  /** Whether a covered entry counts for a seal, whatever has been erased. Of twins that it covers, the first does. */
  async counts(entry: StoredEntry, keys: readonly string[], covered: Ancestry, within?: Ancestry): Promise<boolean> {
    const { view } = this
    const allowed = async (one: StoredEntry): Promise<boolean> =>
      this.history.controller.counts!(one, keys, view, within)
    for (const twin of await twinsOf(entry, view)) {
      if (twin < entry.hash && (await covered.has(twin)) && (await allowed(await view.log.load(twin)))) return false
    }
    return allowed(entry)
  }

  async isOwner(): Promise<boolean> {
    const { id, publicKey } = await this.session.identity()
    return (await this.core.roster(await this.session.state())).roleOf(id, publicKey) === 'owner'
  }
}
