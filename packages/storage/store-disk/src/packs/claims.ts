import { isAlive } from '../owner.ts'
import type { State } from '../state.ts'
import { systemChange, systemMap, systemText } from '../system.ts'
import type { PackFiles } from './pack-files.ts'

/** Pack number to owner. Listed are the packs in use, and with no owner those that have room. */
type Claims = Record<string, string>

/** Only the process that has claimed a pack adds to it or deletes it. A claim ends with its process. */
export class PackClaims {
  readonly #state: State
  readonly #packs: PackFiles
  readonly #owner: string

  constructor(state: State, packs: PackFiles, owner: string) {
    this.#state = state
    this.#packs = packs
    this.#owner = owner
  }

  /** Claims a pack that has room, or the number for a new one. */
  claimForWriting(): number {
    return this.#state.locked(() => {
      const claims = this.#read()
      const free = Object.keys(claims).find((pack) => isFree(claims[pack]))
      // A number is never used twice: a process may still hold a deleted pack open under it.
      const newest = Number(systemText(this.#state, 'newest-pack') ?? 0)
      const pack = free === undefined ? Math.max(newest, this.#packs.list().at(-1) ?? 0) + 1 : Number(free)
      const data = [
        systemChange('packs', { ...claims, [pack]: this.#owner }),
        systemChange('newest-pack', Math.max(newest, pack)),
      ]
      this.#state.append({ data, blocks: [] })
      return pack
    })
  }

  /** Claims those of `packs` that nobody has, and returns them. */
  claimFree(packs: readonly number[]): number[] {
    return this.#state.locked(() => {
      const claims = this.#read()
      const free = packs.filter((pack) => isFree(claims[pack]))
      for (const pack of free) claims[pack] = this.#owner
      this.#write(claims)
      return free
    })
  }

  giveUp(packs: readonly number[], { room }: { room: boolean }): void {
    this.#state.locked(() => {
      const claims = this.#read()
      for (const pack of packs) {
        if (room) claims[pack] = ''
        else delete claims[pack]
      }
      this.#write(claims)
    })
  }

  #read(): Claims {
    return systemMap<string>(this.#state, 'packs')
  }

  #write(claims: Claims): void {
    this.#state.append({ data: [systemChange('packs', claims)], blocks: [] })
  }
}

function isFree(owner: string | undefined): boolean {
  return !owner || !isAlive(owner)
}
