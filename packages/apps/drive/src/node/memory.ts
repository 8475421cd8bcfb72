import { decodeValue, encodeValue } from '@hashloom/entry'
import type { AbortOptions, Change, Datastore } from '@hashloom/interface'
import type { Leaf } from '../operation.ts'

export type Content = Leaf | 'directory'

/** What a path held when the folder and the drive last agreed on it. */
export interface Known {
  readonly content: Content
  /** Of the file at that time. While the file has it, it need not be read. */
  readonly stamp: string
  /** Set on the copy of a conflicting version, which is no part of the drive: the path in conflict. */
  readonly copyOf?: string
}

export interface Binding {
  readonly address: string
  /** Tells this folder from another at the same path, such as the mount point of a disk that is gone. */
  readonly identity: string
}

const PREFIX = 'drive/folder/'

export async function readBinding(
  datastore: Datastore,
  root: string,
  options?: AbortOptions,
): Promise<Binding | undefined> {
  const bytes = await datastore.get(PREFIX + root, options)
  return bytes && (decodeValue(bytes) as Binding)
}

/** What is remembered of one folder. It is kept in the repository, so that the folder holds nothing but its files. */
export class Memory {
  readonly known: Map<string, Known> = new Map()
  readonly #datastore: Datastore
  readonly #key: string
  #unsaved: Change[] = []

  constructor(datastore: Datastore, root: string) {
    this.#datastore = datastore
    this.#key = PREFIX + root
  }

  async load(options: AbortOptions): Promise<void> {
    const prefix = `${this.#key}\0`
    for await (const { key, value } of this.#datastore.range({ prefix }, options)) {
      this.known.set(key.slice(prefix.length), decodeValue(value) as Known)
    }
  }

  bind(binding: Binding): void {
    this.#unsaved.push({ key: this.#key, value: encodeValue(binding) })
  }

  set(path: string, known: Known | undefined): void {
    if (known === undefined) this.known.delete(path)
    else this.known.set(path, known)
    this.#unsaved.push({ key: `${this.#key}\0${path}`, value: known && encodeValue(known) })
  }

  /** Saves if at least `count` changes wait. Losing some is safe: a file that equals the drive's is known again. */
  async save(count = 1): Promise<void> {
    if (this.#unsaved.length >= count) await this.#datastore.commit({ changes: this.#unsaved.splice(0) })
  }
}
