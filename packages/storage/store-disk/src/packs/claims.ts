import type { Owners } from '../sharing/owners.ts'
import { type State, WANTED_PACKS } from '../state.ts'
import { systemChange, systemMap, systemText } from '../system.ts'
import type { PackFiles } from './pack-files.ts'

const WANTED = WANTED_PACKS.slice('s/'.length)

/** Pack number to owner. Listed are the packs in use, and with no owner those that have room. */
type Claims = Record<string, string>

/**
 * Only the process that has claimed a pack adds to it, cuts it or deletes it. A claim ends with its process. Call each
 * method under the lock.
 */
export class PackClaims {
  readonly #state: State
  readonly #packs: PackFiles
  readonly #owners: Owners

  constructor(state: State, packs: PackFiles, owners: Owners) {
    this.#state = state
    this.#packs = packs
    this.#owners = owners
  }

  /** Claims a pack that has room, or the number for a new one. */
  claimForWriting(): number {
    const claims = this.#read()
    const [wanted, existing] = [this.wanted(), this.#packs.list()]
    // A collector that has died may have left its claim on a pack that it had deleted.
    for (const pack of Object.keys(claims))
      if (!existing.includes(Number(pack)) && this.#isFree(claims[pack])) delete claims[pack]
    const free = Object.keys(claims).find((pack) => this.#isFree(claims[pack]) && !wanted.includes(Number(pack)))
    // A number is never used twice: a process may still hold a deleted pack open under it.
    const newest = Number(systemText(this.#state, 'newest-pack') ?? 0)
    const pack = free === undefined ? Math.max(newest, existing.at(-1) ?? 0) + 1 : Number(free)
    const data = [
      systemChange('packs', { ...claims, [pack]: this.#owners.own }),
      systemChange('newest-pack', Math.max(newest, pack)),
    ]
    this.#state.append({ data, blocks: [] })
    return pack
  }

  /** Asks all processes to stop adding to these packs, in place of those that this one last asked for. */
  want(packs: readonly number[]): void {
    const others = Object.entries(this.#wants()).filter(([owner]) => owner !== this.#owners.own && !this.#isFree(owner))
    const wants = Object.fromEntries(packs.length > 0 ? [...others, [this.#owners.own, packs]] : others)
    this.#state.append({ data: [systemChange(WANTED, wants)], blocks: [] })
  }

  /** The packs that a living process has asked for. */
  wanted(): number[] {
    return Object.entries(this.#wants()).flatMap(([owner, packs]) => (this.#isFree(owner) ? [] : packs))
  }

  /** Those of `packs` that nobody has. */
  unclaimed(packs: readonly number[]): number[] {
    const claims = this.#read()
    return packs.filter((pack) => this.#isFree(claims[pack]))
  }

  /** Claims those of `packs` that nobody has, and returns them. */
  claimFree(packs: readonly number[]): number[] {
    const [claims, free] = [this.#read(), this.unclaimed(packs)]
    for (const pack of free) claims[pack] = this.#owners.own
    this.#write(claims)
    return free
  }

  /** Those for which `hasRoom` holds are left to the next writer. */
  giveUp(packs: readonly number[], hasRoom: (pack: number) => boolean): void {
    const claims = this.#read()
    for (const pack of packs) {
      if (hasRoom(pack)) claims[pack] = ''
      else delete claims[pack]
    }
    this.#write(claims)
  }

  #isFree(owner: string | undefined): boolean {
    return !owner || !this.#owners.isAlive(owner)
  }

  #wants(): Record<string, number[]> {
    return systemMap(this.#state, WANTED)
  }

  #read(): Claims {
    return systemMap<string>(this.#state, 'packs')
  }

  #write(claims: Claims): void {
    this.#state.append({ data: [systemChange('packs', claims)], blocks: [] })
  }
}
