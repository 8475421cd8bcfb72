// What a seal counted counts for good. Otherwise a late removal could void a write whose predecessor has been dropped.
import { type AccessReader, type Ancestry, type DatabaseEntry, hasCode } from '@hashloom/interface'
import type { LogView, StoredEntry } from '@hashloom/log/stored'
import type { Core } from '../core.ts'
import type { SealedBase } from './base.ts'
import type { Register } from './register.ts'
import type { Seal } from './seal.ts'

const NOTHING: Ancestry = { has: async () => false }

/** The entries that a seal covers, as far as the log still holds them. One that names unknown heads covers none. */
export function coveredBy({ log }: AccessReader, { heads }: Seal): Promise<Ancestry> {
  return log.ancestry(heads).catch((error) => (hasCode(error, 'ERR_NOT_FOUND') ? NOTHING : Promise.reject(error)))
}

/** The other entries with the same signed bytes. */
export async function twinsOf(entry: DatabaseEntry, view: LogView): Promise<string[]> {
  const ties = (view as { state?: { ties: boolean } }).state?.ties ?? true
  return ties ? (await view.log.twins(entry as StoredEntry)).filter((hash) => hash !== entry.hash) : []
}

/** Judges the entries that a log still holds by its seals. */
export class Verdicts {
  readonly #core: Core
  readonly #register: Register
  /** For a commit, or for earlier heads: the ancestries that have been asked for. */
  readonly #ancestries = new WeakMap<object, Map<string, Ancestry>>()

  constructor(core: Core, register: Register) {
    this.#core = core
    this.#register = register
  }

  /** Undefined if no seal has a say. */
  async counts(
    entry: DatabaseEntry,
    keys: readonly string[],
    view: LogView,
    within?: Ancestry,
  ): Promise<boolean | undefined> {
    const { newest } = await this.#register.summary(view)
    if (newest.length === 0) return undefined
    const { cut } = view.log
    if (cut && entry.clock.time <= cut.cut.time && (await (cut.base as SealedBase).hasTwin(entry.digest))) return false

    const scope = within ?? ('state' in view ? view : {})
    const known = this.#ancestries.get(scope) ?? new Map<string, Ancestry>()
    this.#ancestries.set(scope, known)
    async function ancestry(name: string, find: () => Promise<Ancestry>): Promise<Ancestry> {
      if (!known.has(name)) known.set(name, await find())
      return known.get(name)!
    }
    const covers = async (seal: Seal, hash: string): Promise<boolean> =>
      entry.clock.time <= seal.time &&
      !cut?.cut.seals.includes(seal.hash) &&
      (await ancestry(`under ${seal.hash}`, () => coveredBy(view, seal))).has(hash)
    const twins = await twinsOf(entry, view)
    async function coverTwin(seals: readonly Seal[]): Promise<boolean> {
      for (const seal of seals) for (const twin of twins) if (await covers(seal, twin)) return true
      return false
    }

    const top = await this.#within(view, newest, within)
    const covering = new Set<Seal>()
    for (const seal of top) if (await covers(seal, entry.hash)) covering.add(seal)
    if (covering.size === 0) return (await coverTwin(top)) ? false : undefined
    // A later seal takes over the verdicts of those that it replaces, so the first to cover the entry decide.
    for (const seal of covering) {
      const earlier = await this.#register.all(view, seal.replaces)
      let isFirst = true
      for (const other of earlier) {
        if (!(await covers(other, entry.hash))) continue
        covering.add(other)
        isFirst = false
      }
      if (!isFirst || (await coverTwin(earlier))) continue
      const seen = await ancestry(seal.hash, () => view.log.ancestry([seal.hash]))
      if (await this.#core.counts(entry, keys, view, seen)) return true
    }
    return false
  }

  /** The entries whose verdict a new seal may change. */
  async *affected(seal: Seal, view: LogView): AsyncGenerator<string> {
    const { log } = view
    let differs = false
    for await (const hash of log.since([seal.hash])) {
      const entry = await log.load(hash)
      // Unless the log has more of the controller's entries than the sealer had, or a twin, the two have judged alike.
      if (entry.operation && this.#core.owns(entry.operation)) differs ||= !(await log.isAncestor(seal.hash, hash))
      else differs ||= (await twinsOf(entry, view)).length > 0
      if (seal.erases) yield hash
    }
    if (!differs) return
    const covered = await coveredBy(view, seal)
    for await (const hash of log.since([])) if (await covered.has(hash)) yield hash
  }

  /** The newest seals among earlier heads. */
  async #within(state: AccessReader, newest: readonly string[], within: Ancestry | undefined): Promise<Seal[]> {
    const found: Seal[] = []
    const walk = new Set(newest)
    for (const hash of walk) {
      const seal = await this.#register.get(state, hash)
      if (!within || (await within.has(hash))) found.push(seal)
      else for (const earlier of seal.replaces) walk.add(earlier)
    }
    return found
  }
}
