import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { AbortOptions, Change, Datastore } from '@hashloom/interface'
import { type Leaf, leafOf } from '../operation.ts'
import { PackedLeaf } from '../packed-leaf.ts'
import { type Binding, FOLDERS, writeBinding } from './bindings.ts'
import type { Permissions } from './disk.ts'

export type Content = Leaf | 'directory'

export function sameContent(a: Content | undefined, b: Content | undefined): boolean {
  return typeof a === 'object' && typeof b === 'object' ? PackedLeaf.same(a, b) : a === b
}

/** As it is stored, or given to a drive. */
export function plainContent(content: Content | undefined): Content | undefined {
  return typeof content === 'object' ? leafOf(content) : content
}

/** What a path held when the folder and the drive last agreed on it. */
export interface Known {
  readonly content: Content
  /** Of the file at that time. While the file has it, it need not be read. */
  readonly stamp: string
  /** Set on the copy of a conflicting version, which is no part of the drive: the path in conflict. */
  readonly copyOf?: string | undefined
  /** The hash of an entry. A drive that has the entry has had this content. Rows of the first release name none. */
  readonly entry?: string | undefined
  /** The mode and time that the drive had, and that the disk then showed. Only a folder that carries them has these. */
  readonly metadata?: string | undefined
  readonly shown?: string | undefined
  /** Set if the content came from this folder. */
  readonly pushed?: true | undefined
  /** The ends of the hashes of the entries that the path was at before, newest first. */
  readonly earlier?: readonly string[] | undefined
}

/** What a pull is about to leave at a path: with no content, nothing. It is saved first, in case the pull is killed. */
export interface Incoming extends Partial<Pick<Known, 'content' | 'copyOf' | 'entry'>> {
  /** Those of the file that was moved here, which is gone by the time that this one is written. */
  readonly permissions?: Permissions | undefined
}

const INCOMING = 'drive/incoming/'
/** A drive that falls further back than this many versions of a file gives a conflict, and no replacement. */
const EARLIER = 16

const endOf = (hash: string): string => hash.slice(-8)

/** Whether the path was at this entry's version before it came to the known one. */
export function cameFrom({ earlier }: Known, entry: string | undefined): boolean {
  return entry !== undefined && earlier?.includes(endOf(entry)) === true
}

function encodeRow(row: Known | Incoming): Uint8Array {
  const fields = Object.entries({ ...row, content: plainContent(row.content) })
  return encodeValue(Object.fromEntries(fields.filter(([, value]) => value !== undefined)))
}

/** Thousands of rows name one entry, so they share its hash through `entries`. */
function decodeRow(bytes: Uint8Array, entries: Map<string, string>): Known | Incoming {
  const row = decodeValue(bytes) as { content?: Content; entry?: string }
  if (typeof row.content === 'object') row.content = new PackedLeaf(row.content)
  if (row.entry === undefined) return row
  if (entries.has(row.entry)) row.entry = entries.get(row.entry)!
  else entries.set(row.entry, row.entry)
  return row
}

/** What is remembered of one folder. It is kept in the repository, so that the folder holds nothing but its files. */
export class Memory {
  readonly known: Map<string, Known> = new Map()
  readonly incoming: Map<string, Incoming> = new Map()
  readonly #datastore: Datastore
  readonly #root: string
  #unsaved: Change[] = []

  constructor(datastore: Datastore, root: string) {
    this.#datastore = datastore
    this.#root = root
  }

  /** With `paths`, only their rows. */
  async load(options: AbortOptions, paths?: Iterable<string>): Promise<void> {
    const entries = new Map<string, string>()
    const read = async <Row>(kind: string, rows: Map<string, Row>): Promise<void> => {
      const prefix = this.#key(kind, '')
      for (const path of paths ?? []) {
        const value = await this.#datastore.get(prefix + path, options)
        if (value !== undefined) rows.set(path, decodeRow(value, entries) as Row)
      }
      if (paths !== undefined) return
      for await (const { key, value } of this.#datastore.range({ prefix }, options))
        rows.set(key.slice(prefix.length), decodeRow(value, entries) as Row)
    }
    await read(FOLDERS, this.known)
    await read(INCOMING, this.incoming)
  }

  bind(binding: Binding): void {
    this.#unsaved.push(writeBinding(this.#root, binding))
  }

  /** Notes that the folder and the drive agree on a path, or, with nothing, that they do not. */
  set(path: string, known: Known | undefined): void {
    const before = this.known.get(path)
    const moved = before?.entry !== undefined && before.entry !== known?.entry
    const earlier = moved ? [endOf(before.entry), ...(before.earlier ?? [])].slice(0, EARLIER) : before?.earlier
    this.#write(FOLDERS, this.known, path, known && { ...known, earlier })
    this.expect(path, undefined)
  }

  expect(path: string, incoming: Incoming | undefined): void {
    this.#write(INCOMING, this.incoming, path, incoming)
  }

  clear(): void {
    for (const path of [...this.known.keys(), ...this.incoming.keys()]) this.set(path, undefined)
  }

  /** How many changes wait to be saved. Losing them is safe: a file that equals the drive's is known again. */
  get unsaved(): number {
    return this.#unsaved.length
  }

  async save(): Promise<void> {
    if (this.#unsaved.length > 0) await this.#datastore.commit({ changes: this.#unsaved.splice(0) })
  }

  #key(kind: string, path: string): string {
    return `${kind}${this.#root}\0${path}`
  }

  #write<Row extends Known | Incoming>(kind: string, rows: Map<string, Row>, path: string, row: Row | undefined): void {
    if (row !== undefined) rows.set(path, row)
    else if (!rows.delete(path)) return
    this.#unsaved.push({ key: this.#key(kind, path), value: row && encodeRow(row) })
  }
}
