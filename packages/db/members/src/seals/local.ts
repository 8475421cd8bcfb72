import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { Datastore } from '@hashloom/interface'

/** What this repository has chosen and found. It is stored, so that a daemon which opens the database honours it too. */
export interface Choices {
  /** The option `history: 'all'`. */
  readonly keepsHistory: boolean
  /** Recent seals that have been checked against the history, each with what is wrong with it, or ''. */
  readonly checked: readonly (readonly [seal: string, fault: string])[]
}

const REMEMBERED = 16

/** The row of one database. */
export class Local {
  readonly #datastore: Datastore
  readonly #key: string

  constructor(datastore: Datastore, address: string) {
    this.#datastore = datastore
    this.#key = `db/history/${address}`
  }

  async read(): Promise<Choices> {
    return choicesIn(await this.#datastore.get(this.#key))
  }

  keepHistory(keepsHistory: boolean): Promise<void> {
    return this.#change((old) => (old.keepsHistory === keepsHistory ? undefined : { ...old, keepsHistory }))
  }

  /** Undefined if the seal has not been checked. */
  async faultOf(seal: string): Promise<string | undefined> {
    return (await this.read()).checked.find(([hash]) => hash === seal)?.[1]
  }

  note(seal: string, fault: string): Promise<void> {
    return this.#change((old) => ({ ...old, checked: [...old.checked, [seal, fault] as const].slice(-REMEMBERED) }))
  }

  async #change(change: (old: Choices) => Choices | undefined): Promise<void> {
    for (const key = this.#key; ; ) {
      const value = await this.#datastore.get(key)
      const changed = change(choicesIn(value))
      if (changed === undefined) return
      const commit = { conditions: [{ key, value }], changes: [{ key, value: encodeValue(changed) }] }
      if (await this.#datastore.commit(commit)) return
    }
  }
}

function choicesIn(bytes: Uint8Array | undefined): Choices {
  return bytes ? (decodeValue(bytes) as Choices) : { keepsHistory: false, checked: [] }
}
