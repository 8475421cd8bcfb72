import { type AccessReader, type AccessWriter, HashloomError } from '@hashloom/interface'
import { Latest } from '../latest.ts'
import type { Seal } from './seal.ts'

/** Hash → `Seal`. */
const SEALS = 'seals'
/** Has one row: a `Summary`. */
const SUMMARY = 'sealed'

/** What every write has to know of the seals, in one read. */
export interface Summary {
  /** The seals that no other replaces. */
  readonly newest: readonly string[]
  /** Those that erase something. */
  readonly erasures: readonly string[]
}

const NONE: Summary = { newest: [], erasures: [] }

/** The seals of one log. */
export class Register {
  /** A seal never changes, so any state's will do. */
  readonly #known = new Map<string, Seal>()
  readonly #summary = new Latest<Summary>(SUMMARY)

  async summary(state: AccessReader): Promise<Summary> {
    return (await this.#summary.get(state)) ?? NONE
  }

  /** Whether the entry with this hash is a seal in the log. */
  async has(state: AccessReader, hash: string): Promise<boolean> {
    return (await state.table(SEALS).get(hash)) !== undefined
  }

  /** A seal that is known to be in the log. */
  async get(state: AccessReader, hash: string): Promise<Seal> {
    const seal = this.#known.get(hash) ?? (await state.table<Seal>(SEALS).get(hash))
    if (seal === undefined) {
      throw new HashloomError('ERR_CORRUPT', 'the table of seals is damaged; rebuild() makes it again from the blocks')
    }
    this.#known.set(hash, seal)
    return seal
  }

  all(state: AccessReader, hashes: readonly string[]): Promise<Seal[]> {
    return Promise.all(hashes.map((hash) => this.get(state, hash)))
  }

  async record(seal: Seal, state: AccessWriter): Promise<void> {
    const { newest, erasures } = await this.summary(state)
    await state.table<Seal>(SEALS).set(seal.hash, seal)
    await this.#summary.set(state, {
      newest: [...newest.filter((hash) => !seal.replaces.includes(hash)), seal.hash].sort(),
      erasures: seal.erases ? [...erasures, seal.hash].sort() : erasures,
    })
  }

  /** These seals and all that they replace, by hash. `staged` are looked in too, and one that is nowhere is passed over. */
  async lineage(
    state: AccessReader,
    hashes: readonly string[],
    staged?: ReadonlyMap<string, Seal>,
  ): Promise<Map<string, Seal>> {
    const found = new Map<string, Seal>()
    const walk = new Set(hashes)
    for (const hash of walk) {
      const seal = staged?.get(hash) ?? this.#known.get(hash) ?? (await state.table<Seal>(SEALS).get(hash))
      if (seal === undefined) continue
      found.set(hash, seal)
      for (const earlier of seal.replaces) walk.add(earlier)
    }
    return found
  }
}
