import { HashloomError } from '@hashloom/interface'

/** Store types or access controllers, by name. */
export class Registry<Item extends { readonly type: string }> {
  readonly #what: string
  readonly #option: string
  readonly #items = new Map<string, Item>()

  constructor(what: string, option: string, items: readonly Item[] = []) {
    this.#what = what
    this.#option = option
    // A later item replaces an earlier one of the same name.
    for (const item of items) this.#items.set(this.resolve(item).type, item)
  }

  all(): Iterable<Item> {
    return this.#items.values()
  }

  has(name: string): boolean {
    return this.#items.has(name)
  }

  /** `needer` is the address of a database that cannot be opened without it. */
  resolve(item: string | Item, needer?: string): Item {
    if (typeof item !== 'string') {
      if (typeof item?.type === 'string' && /^[^/]+$/.test(item.type)) return item
      throw new HashloomError('ERR_INVALID', `${this.#what} has a type: a name without a slash`)
    }
    const found = this.#items.get(item)
    if (found !== undefined) return found
    const name = JSON.stringify(item.slice(0, 100))
    const known = `the known ones are ${[...this.#items.keys()].join(', ')}, and the option ${this.#option} adds others`
    if (needer === undefined) throw new HashloomError('ERR_INVALID', `${name} is not ${this.#what}; ${known}`)
    throw new HashloomError('ERR_UNSUPPORTED', `${needer} needs ${this.#what} named ${name}; ${known}`)
  }
}
