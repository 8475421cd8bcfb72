import type { AccessReader, Ancestry, TableReader } from '@hashloom/interface'
import type { Capability } from './control.ts'

export interface Act {
  readonly hash: string
  readonly author: string
}

export interface GrantRecord extends Act {
  /** A revocation cancels all entries with these signed bytes, so a copy under another hash revives nothing. */
  readonly digest: string
  readonly capability: Capability
  readonly prefix: string
}

/** All that was ever granted to one id, and revoked, by those entitled to. */
export interface Holder {
  readonly grants: GrantRecord[]
  readonly revocations: (Act & { readonly digests: string[] })[]
}

/** An entry that is judged. One that is not in the log yet brings its ancestors along. */
export interface Subject extends Act {
  readonly before?: Ancestry | undefined
}

export const HOLDERS = 'holders'

/**
 * Grants to one id by those who were never entitled to make them. They admit entries and do nothing else, so they are
 * kept apart, where a flood of them cannot slow down a real holder's writes.
 */
export function voidGrants(id: string): string {
  return `void ${id}`
}

/**
 * Who may do what. Nothing here is stored: each answer follows from the grants, the revocations and ancestry, in a few
 * lookups. It ends, since an admin's rights come from owners alone.
 */
export class Rights {
  readonly #owners: ReadonlySet<string>
  readonly #state: AccessReader
  readonly #holders: TableReader<Holder>
  readonly #within: Ancestry | undefined

  /** With `within`, revocations outside it have not happened. */
  constructor(owners: ReadonlySet<string>, state: AccessReader, within?: Ancestry) {
    this.#owners = owners
    this.#state = state
    this.#holders = state.table(HOLDERS)
    this.#within = within
  }

  async holder(id: string): Promise<Holder> {
    return (await this.#holders.get(id)) ?? { grants: [], revocations: [] }
  }

  /** Whether any grant to the author is among the entry's ancestors, whatever has become of it. */
  async admits(subject: Subject): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    for (const id of [subject.author, '*']) {
      for (const { hash } of (await this.holder(id)).grants) if (await this.#precedes(hash, subject)) return true
    }
    for (const id of [subject.author, '*']) {
      for await (const { key } of this.#state.table(voidGrants(id)).range()) {
        if (await this.#precedes(key, subject)) return true
      }
    }
    return false
  }

  /** Whether an entry that grants or revokes `capability` would count if nothing were revoked. That never changes. */
  async isEntitled(subject: Subject, capability: Capability): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    for (const grant of capability === 'admin' ? [] : (await this.holder(subject.author)).grants) {
      if (grant.capability === 'admin' && (await this.#precedes(grant.hash, subject))) return true
    }
    return false
  }

  /** Whether an entry that grants or revokes `capability` counts. */
  async mayControl(subject: Subject, capability: Capability): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    if (capability === 'admin') return false
    const holder = await this.holder(subject.author)
    for (const grant of holder.grants.toReversed()) {
      if (grant.capability === 'admin' && (await this.#covers(holder, grant, subject))) return true
    }
    return false
  }

  /** Whether an entry that touches `keys` counts. Each key may have a grant of its own; with none, it takes one for all. */
  async mayWrite(subject: Subject, keys: readonly string[]): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    let open = keys.length > 0 ? keys : ['']
    for (const id of [subject.author, '*']) {
      const holder = await this.holder(id)
      for (const grant of holder.grants.toReversed()) {
        const rest = open.filter((key) => !key.startsWith(grant.prefix))
        if (rest.length === open.length || !(await this.#covers(holder, grant, subject))) continue
        if (rest.length === 0) return true
        open = rest
      }
    }
    return false
  }

  /** Whether the grant counts, and every revocation of it that counts descends from `entry`: with none, there is none. */
  async stands(holder: Holder, grant: GrantRecord, entry?: string): Promise<boolean> {
    for (const revocation of holder.revocations) {
      if (!revocation.digests.includes(grant.digest)) continue
      if (this.#within !== undefined && !(await this.#within.has(revocation.hash))) continue
      if (entry !== undefined && (await this.#state.log.isAncestor(entry, revocation.hash))) continue
      if (await this.mayControl(revocation, grant.capability)) return false
    }
    return this.mayControl(grant, grant.capability)
  }

  async #covers(holder: Holder, grant: GrantRecord, subject: Subject): Promise<boolean> {
    return (await this.#precedes(grant.hash, subject)) && this.stands(holder, grant, subject.hash)
  }

  #precedes(hash: string, subject: Subject): Promise<boolean> {
    return subject.before ? subject.before.has(hash) : this.#state.log.isAncestor(hash, subject.hash)
  }
}
