import {
  type AbortOptions,
  type AccessController,
  type Cipher,
  HashloomError,
  type Operation,
  type Repository,
  type SigningIdentity,
  type StoreContext,
  type StoreType,
} from '@hashloom/interface'
import type { LogView, StoredEntry } from '@hashloom/log/stored'
import { inScope } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'
import { CALLER, type Caller } from '../handles/caller.ts'
import { liveContext } from '../handles/context.ts'
import type { Outcome } from '../indexing/indexer.ts'

/** The table of the index that holds the memo. A rebuild empties it, as it must. */
const MEMO = 'snapshot'

/** The entries that a replica had applied at one moment, with the verdicts of that moment. */
export interface Position {
  /** Changes with each rebuild. */
  readonly epoch: string
  /** The sequence number of the last of them. */
  readonly length: number
  /** How many of them did not count. */
  readonly uncounted: number
}

/** An entry, and what it gives the state. */
export interface JudgedEntry {
  /** Its sequence number. */
  readonly seq: number
  /** The entry itself. */
  readonly entry: StoredEntry
  /** Decrypted. Undefined unless the entry counts. */
  readonly operation: Operation | undefined
  /** Those of its keys for which it does not count, since they were erased. */
  readonly erased: readonly string[]
}

/** One handle's access to the history of its database. */
export interface DatabaseHistory {
  /** The address of the database. */
  readonly address: string
  /** Where its blocks are stored. */
  readonly repository: Repository
  /** Its store type. */
  readonly type: StoreType
  /** False if the handle was opened with `anyType`, and the type is not known here. */
  readonly isTyped: boolean
  /** Its access controller. */
  readonly controller: AccessController
  /** The committed log. */
  readonly view: LogView
  /** What the store type builds its methods on, but for `meta`. */
  readonly store: StoreContext
  /** What the handle encrypts payloads, or else whole entries, with. */
  readonly cipher: Cipher | undefined
  /** Who signs for the handle. */
  identity(): Promise<SigningIdentity>
  /** Now, once the index has caught up. Rejects with ERR_DECRYPT if the handle cannot read. */
  position(): Promise<Position>
  /** Whether the verdicts on the entries of an earlier position are still the same. */
  stands(position: Position): Promise<boolean>
  /** The entries after number `after`, up to and including number `last`. */
  entries(after: number, last: number, options?: AbortOptions): AsyncIterable<JudgedEntry>
  /** The operation of any entry, and the keys that it touches. Undefined unless the handle can read it as its type's. */
  read(entry: StoredEntry): Promise<{ readonly operation: Operation; readonly keys: readonly string[] } | undefined>
  /** Whether the handle has a `validate`. */
  readonly validates: boolean
  /** A key whose newest operation the handle's `validate` hides, so that an older one shows. */
  masked(options?: AbortOptions): Promise<string | undefined>
  /** Keeps leased blocks, with all that they link to, until the log is next cut. */
  keep(name: string, cids: readonly CID[]): Promise<void>
  /** What `remember` last stored, unless the index was made again since. */
  memo<Value extends { readonly id: string }>(): Promise<Value | undefined>
  /**
   * Stores a memo, and keeps leased blocks under `name`. Resolves to false, and changes nothing, unless the log is still
   * in `epoch` and the memo's id still `replaces`.
   */
  remember(
    memo: { readonly id: string } | undefined,
    kept: { readonly name: string; readonly cids: readonly CID[] },
    expected: { readonly epoch: string; readonly replaces: string | undefined },
  ): Promise<boolean>
}

/** The history behind a handle of a database, or behind what its access controller is given for that handle. */
export function historyOf(handle: object): DatabaseHistory {
  const caller = (handle as { [CALLER]: Caller })[CALLER]
  if (caller === undefined) throw new HashloomError('ERR_INVALID', 'expected an open database')
  const { database, interpreter, identity, reader } = caller
  const { view, controller } = database
  const { log, index } = view

  async function position(): Promise<Position> {
    const { epoch, indexed, uncounted } = await caller.state()
    return { epoch, length: indexed, uncounted }
  }

  async function stands(then: Position): Promise<boolean> {
    const now = await position()
    if (now.epoch !== then.epoch) return false
    let uncounted = then.uncounted
    for await (const { seq } of log.inSequence(then.length, now.length)) {
      await caller.step()
      if (now.uncounted > 0 && (await index.isLeftOut(seq))) uncounted++
      for (const [hash] of (await index.note<Outcome[]>(seq)) ?? []) {
        if (((await log.seqOf(hash)) ?? 0) <= then.length) return false
      }
    }
    // An entry can also start to count with no other to cause it, when a newer store type reads it.
    return uncounted === now.uncounted
  }

  async function* entries(after: number, last: number, options?: AbortOptions): AsyncGenerator<JudgedEntry> {
    const { uncounted } = await caller.state()
    for await (const { seq, hash } of log.inSequence(after, last, options)) {
      await caller.step()
      const entry = await log.load(hash)
      const counts = uncounted === 0 || !(await index.isLeftOut(seq))
      const reading = counts || controller.erased ? await interpreter.open(entry) : undefined
      if (counts && reading === undefined) {
        throw new HashloomError('ERR_DECRYPT', `the entry ${hash} counts, but this handle cannot read it`)
      }
      const erased = (reading && (await controller.erased?.(entry, reading.keys, view))) ?? []
      // The index leaves out an entry with an erased key, and takes in its other parts by themselves.
      const partly = erased.length > 0 && (await controller.counts?.(entry, reading!.keys, view)) !== false
      yield { seq, entry, operation: counts || partly ? reading!.operation : undefined, erased }
    }
  }

  return {
    address: view.id,
    repository: database.isPrivate ? inScope(database.repository, view.id) : database.repository,
    type: interpreter.type,
    isTyped: interpreter.key.id !== 'none',
    controller,
    view,
    store: liveContext(caller, undefined),
    cipher: interpreter.cipher ?? (caller.options.encryption || undefined)?.replication,
    identity: async () => (typeof identity === 'function' ? identity() : identity),
    position,
    stands,
    entries,
    read: (entry) => interpreter.open(entry),
    validates: interpreter.accepts !== undefined,
    keep: (name, cids) => database.log.transact(async (commit) => commit.keep(name, cids)),
    async masked(options) {
      if (interpreter.accepts === undefined) return undefined
      for await (const { key, operation } of reader.unchecked().keys({}, options)) {
        if (!(await interpreter.accepts(operation)) && (await reader.newest(key))) return key
      }
      return undefined
    },
    memo: <Value>() => index.table<Value>(interpreter.key, MEMO).get(''),
    remember: (memo, { name, cids }, { epoch, replaces }) =>
      database.transact(async (commit) => {
        const table = commit.index.table<{ readonly id: string }>(interpreter.key, MEMO)
        if (commit.state.epoch !== epoch || (await table.get(''))?.id !== replaces) return false
        if (memo) await table.set('', memo)
        commit.keep(name, cids)
        return true
      }),
  }
}
