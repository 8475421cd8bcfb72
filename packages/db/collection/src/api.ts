import type { AbortOptions } from '@hashloom/interface'
import type {
  FieldPath,
  IndexInfo,
  IndexOf,
  Key,
  KeyedItem,
  Order,
  PutOptions,
  Queries,
  Query,
  Updater,
} from '@hashloom/stores'
import type { Keyed } from '@hashloom/stores/queries'

/** What a collection takes when it is opened, beside the options of every database. */
export interface CollectionOptions<Value = Record<string, unknown>, Name extends string = string> {
  /** The field that holds a record's key. The default is what this repository was last given, or else `_id`. */
  readonly indexBy?: string | undefined
  /** Local indexes by name. Those that are new are made before the collection is handed over. */
  readonly indexes?: Readonly<Record<Name, NoInfer<IndexOf<Value>>>> | undefined
  /** The schema version of the records that this program writes: a whole number, and 0 by default. */
  readonly version?: number | undefined
  /** Upgrades a record of the lower version `from` as it is read. It must give the same on every device, and at once. */
  // biome-ignore lint/suspicious/noExplicitAny: only the program knows its earlier shapes, and may name their type here
  readonly migrate?: ((record: any, from: number) => NoInfer<Value>) | undefined
}

/** A record with its key. Its `hash` is that of the last entry, or those of concurrent ones joined by `+`. */
export interface CollectionItem<Value> extends KeyedItem<Value, Key> {
  /** Why the record fails `validate` or `migrate`, if it does. Its value may then not be of its type. */
  readonly invalid?: string
}

/** A field to which concurrent writes gave different values. */
export interface Conflict {
  /** Its dotted path. */
  readonly field: string
  /** The one that shows comes first. Undefined stands for an `unset`. */
  readonly values: readonly unknown[]
}

/** The type at a dotted path, in whichever members of a union have it. */
export type ValueAt<Value, Path extends string> = unknown extends Value
  ? unknown
  : Value extends object
    ? Path extends `${infer Name}.${infer Rest}`
      ? Name extends keyof Value
        ? ValueAt<Value[Name], Rest>
        : never
      : Path extends keyof Value
        ? Value[Path]
        : never
    : never

type MemberOf<Field> = unknown extends Field ? unknown : Field extends readonly (infer Member)[] ? Member : never
type Fitting<Field, Kind, Path> = unknown extends Field ? Path : [Extract<Field, Kind>] extends [never] ? never : Path

/** Changes to single fields, by dotted path. They are made in the order set, unset, remove, add, inc. */
export interface Patch<Value = Record<string, unknown>> {
  /** Gives fields these values. Objects on the way are made if they are absent. */
  readonly set?: { readonly [Path in FieldPath<Value>]?: Exclude<ValueAt<Value, Path>, undefined> }
  /** Removes fields. */
  readonly unset?: readonly FieldPath<Value>[]
  /** Adds values to lists that lack them. It wins over a concurrent `remove`. */
  readonly add?: Members<Value>
  /** Takes values out of lists. */
  readonly remove?: Members<Value>
  /** Adds to numbers, of which one that is absent is 0. Concurrent increments sum. */
  readonly inc?: { readonly [Path in FieldPath<Value> as Fitting<ValueAt<Value, Path>, number, Path>]?: number }
}

type Members<Value> = {
  readonly [Path in FieldPath<Value> as Fitting<ValueAt<Value, Path>, readonly unknown[], Path>]?: readonly MemberOf<
    ValueAt<Value, Path>
  >[]
}

/** What the function of `transact` reads and writes through. Reads see its own writes. */
export interface Transaction<Value = Record<string, unknown>> {
  /** Undefined if the record is absent. */
  get(key: Key): Promise<Value | undefined>
  /** Whether the record is there. */
  has(key: Key): Promise<boolean>
  /** Writes a whole record. */
  put(record: Value): void
  /** Changes fields. If the record is absent, the transaction fails with ERR_NOT_FOUND. */
  patch(key: Key, patch: Patch<Value>): void
  /** Deletes a record. */
  del(key: Key): void
}

/** One piece of a trail. */
export interface Delta {
  /** Text that sorts as the entries do, on every replica. */
  readonly order: string
  /** The id of its writer. */
  readonly author: string
  /** What was appended, or what `merge` made of several. Any writer can append anything, so check its shape. */
  readonly data: unknown
}

/** A kind of trail, such as the updates of a shared text. */
export interface TrailFormat {
  /** It is stored with each delta. */
  readonly name: string
  /**
   * For compaction. It is given all deltas of a trail, as runs by one device each, and gives for each run the data of
   * one delta that stands for it. It must be pure, and must not throw.
   */
  merge(runs: readonly (readonly Delta[])[]): readonly unknown[]
}

/** A part of a record that only grows, and goes when the record is deleted. It is what `@hashloom/yjs` builds on. */
export interface Trail {
  /** Whether the collection was opened with `encryption`, so that its peers need not be able to read it. */
  readonly hasPassword: boolean
  /** Resolves to the hash of the entry. An absent record is ERR_NOT_FOUND. */
  append(data: unknown, options?: AbortOptions): Promise<string>
  /**
   * The deltas in order: those that are new since the read whose `next` is `after`, or, if `whole` is true, all of them.
   * That is so at the first read, and whenever one may have gone.
   */
  read(after?: string): Promise<{ readonly deltas: Delta[]; readonly whole: boolean; readonly next: string }>
  /** Calls `listener` when there may be more to read. Returns the function that ends this. */
  onChange(listener: () => void): () => void
  /** Calls `listener` as the collection starts to close. An append that it makes at once still lands. */
  onClose(listener: () => void): () => void
}

/** The methods of a `collection`. */
export interface Collection<Value = Record<string, unknown>, Name extends string = string>
  extends Keyed<Value, Key>,
    Queries<Value, Name, CollectionItem<Value>> {
  /** The field that holds a record's key. */
  readonly indexBy: string
  /** The record with its `hash`, and with what is wrong with it, if anything. */
  item(key: Key, options?: AbortOptions): Promise<CollectionItem<Value> | undefined>
  /** Writes every field of a record, and removes the others that it has here. Resolves to the hash of the entry. */
  put(record: Value, options?: PutOptions): Promise<string>
  /** In one entry, so all or nothing on every replica. Resolves to its hash, once for each record. */
  putMany(records: Iterable<Value>, options?: AbortOptions): Promise<string[]>
  /** Changes some fields, and resolves to the hash of the record's item afterwards. An absent record is ERR_NOT_FOUND. */
  patch(key: Key, patch: Patch<Value>, options?: PutOptions): Promise<string>
  /**
   * Writes the fields that `change` alters, with no write of this repository in between. `change` may be called more
   * than once. Resolves to the hash of the record's item afterwards.
   */
  update(key: Key, change: Updater<Value>, options?: AbortOptions): Promise<string | undefined>
  /**
   * Writes all that `work` does as one entry, or nothing if it throws, and resolves to its result. `work` may be called
   * more than once. Other writes wait for it, so it must not wait for one of them, or for the network.
   */
  transact<Result>(work: (tx: Transaction<Value>) => Result | Promise<Result>, options?: AbortOptions): Promise<Result>
  /** The fields whose concurrent writes differ. Writing a field again settles it. */
  conflicts(key: Key, options?: AbortOptions): Promise<Conflict[]>
  /** One of a record's trails. From now on, this node merges trails of that format when it compacts. */
  trail(key: Key, name: string, format: TrailFormat): Trail
  /** Scans for the records that fail `validate` or `migrate`. */
  invalid(options?: AbortOptions): AsyncIterable<CollectionItem<Value>>
  /** Scans all records, in key order, for those that pass the test. */
  query(test: (record: Value) => unknown, order?: Order): Promise<Value[]>
  /** By an index of fields: in the order of those fields, then of the keys, and all as of one moment. */
  find(index: Name, query?: Query<Value>): AsyncIterable<CollectionItem<Value>>
  /** By an index of words: the records that have all words of `text`, in key order. */
  search(index: Name, text: string, order?: Order): AsyncIterable<CollectionItem<Value>>
  /** Resolves when the index holds all records. One of the same name is replaced. */
  createIndex(name: Name, definition: IndexOf<Value>, options?: AbortOptions): Promise<void>
  /** Removes an index from this repository. One that does not exist is ERR_NOT_FOUND. */
  dropIndex(name: string, options?: AbortOptions): Promise<void>
  /** The indexes that this repository keeps. They are not replicated. */
  indexes(options?: AbortOptions): Promise<IndexInfo[]>
}
