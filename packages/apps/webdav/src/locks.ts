import { randomUUID } from 'node:crypto'
import { Refusal } from './status.ts'

const MAX_LOCKS = 10_000

export interface Lock {
  readonly token: string
  readonly path: string
  /** Whether it covers all that is below `path`. */
  readonly deep: boolean
  readonly shared: boolean
  /** As XML. */
  readonly owner: string
  expires: number
}

const isBelow = (path: string, top: string): boolean => path.startsWith(`${top}/`)

/** The write locks of one server. They bind its clients, and neither peers nor other programs. */
export class Locks {
  readonly #byToken = new Map<string, Lock>()

  #where(test: (lock: Lock) => boolean): Lock[] {
    const now = Date.now()
    for (const { token, expires } of this.#byToken.values()) if (expires <= now) this.#byToken.delete(token)
    return [...this.#byToken.values()].filter(test)
  }

  covering(path: string): Lock[] {
    return this.#where((lock) => lock.path === path || (lock.deep && isBelow(path, lock.path)))
  }

  /** Throws unless the caller may change what `path` holds. One token is enough where a lock is shared. */
  check(path: string, tokens: ReadonlySet<string>): void {
    const locks = this.covering(path)
    if (locks.length === 0 || locks.some(({ token }) => tokens.has(token))) return
    throw new Refusal(423, `${JSON.stringify(locks[0]!.path)} is locked`, 'lock-token-submitted')
  }

  /** The same for making, replacing or removing the name itself, which changes its parent and all below it. */
  checkName(path: string, tokens: ReadonlySet<string>): void {
    const inner = this.#where((lock) => isBelow(lock.path, path)).map((lock) => lock.path)
    for (const each of [path.slice(0, path.lastIndexOf('/')), path, ...inner]) this.check(each, tokens)
  }

  add(wanted: Omit<Lock, 'token'>): Lock {
    const { path, deep, shared } = wanted
    const others = [...this.covering(path), ...this.#where((lock) => deep && isBelow(lock.path, path))]
    const other = others.find((lock) => !(lock.shared && shared))
    if (other) throw new Refusal(423, `${JSON.stringify(other.path)} is locked`, 'no-conflicting-lock')
    if (this.#byToken.size >= MAX_LOCKS) throw new Refusal(503, `there are ${MAX_LOCKS} locks already`)
    const lock = { ...wanted, token: `urn:uuid:${randomUUID()}` }
    this.#byToken.set(lock.token, lock)
    return lock
  }

  remove({ token }: Lock): void {
    this.#byToken.delete(token)
  }

  /** Ends the locks below `path`, and with `own` those on it. */
  clear(path: string, own: boolean): void {
    for (const lock of this.#where((each) => (own && each.path === path) || isBelow(each.path, path))) this.remove(lock)
  }
}
