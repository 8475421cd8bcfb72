import { uncovered } from '@hashloom/grants'
import type { AccessReader, Ancestry } from '@hashloom/interface'
import type { Capability } from './control.ts'
import type { Act, GrantRecord, Holder, Holders } from './holders.ts'

/** An entry that is judged. One that is not in the log yet brings its ancestors along. */
export interface Subject extends Act {
  readonly before?: Ancestry | undefined
}

/** What stays the same for a database while it is open. */
export interface Rules {
  readonly owners: ReadonlySet<string>
  readonly holders: Holders
}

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
  readonly #holders: Holders
  readonly #within: Ancestry | undefined

  /** With `within`, revocations outside it have not happened. */
  constructor({ owners, holders }: Rules, state: AccessReader, within?: Ancestry) {
    this.#owners = owners
    this.#state = state
    this.#holders = holders
    this.#within = within
  }

  #holder(id: string): Promise<Holder> {
    return this.#holders.get(this.#state, id)
  }

  /** Whether any grant to the author is among the entry's ancestors, whatever has become of it. */
  async admits(subject: Subject): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    for (const id of [subject.author, '*']) {
      for (const { hash } of (await this.#holder(id)).grants) if (await this.#precedes(hash, subject)) return true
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
    for (const grant of capability === 'admin' ? [] : (await this.#holder(subject.author)).grants) {
      if (grant.capability === 'admin' && (await this.#precedes(grant.hash, subject))) return true
    }
    return false
  }

  /** Whether an entry that grants or revokes `capability` counts. */
  async mayControl(subject: Subject, capability: Capability): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    if (capability === 'admin') return false
    const holder = await this.#holder(subject.author)
    for (const grants of [holder.unnamed, holder.named]) {
      for (const grant of grants) {
        if (grant.capability === 'admin' && (await this.#covers(holder, grant, subject))) return true
      }
    }
    return false
  }

  /** Whether an entry that touches `keys` counts. Each key may have a grant of its own; with none, it takes one for all. */
  async mayWrite(subject: Subject, keys: readonly string[]): Promise<boolean> {
    if (this.#owners.has(subject.author)) return true
    let open = keys.length > 0 ? keys : ['']
    // Any order gives the same answer. This one finds a grant in force before it looks at any that was revoked.
    for (const [kind, id] of [
      ['unnamed', subject.author],
      ['unnamed', '*'],
      ['named', subject.author],
      ['named', '*'],
    ] as const) {
      const holder = await this.#holder(id)
      for (const grant of holder[kind]) {
        const rest = uncovered(open, grant.prefix)
        if (rest.length === open.length || !(await this.#covers(holder, grant, subject))) continue
        if (rest.length === 0) return true
        open = rest
      }
    }
    return false
  }

  /** Whether the grant counts, and every revocation of it that counts descends from `entry`: with none, there is none. */
  async stands(holder: Holder, grant: GrantRecord, entry?: string): Promise<boolean> {
    for (const revocation of holder.revocations.get(grant.digest) ?? []) {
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
