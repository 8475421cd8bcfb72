import type { AccessReader, AccessWriter } from '@hashloom/interface'

/** A table of one row, which is asked for several times for each entry. Inside a commit it is read once. */
export class Latest<Value> {
  readonly #name: string
  readonly #values = new WeakMap<AccessReader, Promise<Value | undefined>>()

  constructor(name: string) {
    this.#name = name
  }

  /** What it gives must not be changed. */
  get(state: AccessReader): Promise<Value | undefined> {
    const value = this.#values.get(state) ?? state.table<Value>(this.#name).get('')
    if (state.isStale) this.#values.set(state, value)
    return value
  }

  async set(state: AccessWriter, value: Value): Promise<void> {
    await state.table<Value>(this.#name).set('', value)
    this.#values.delete(state)
  }
}
