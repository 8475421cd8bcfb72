import { decodeValue, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type AccessControllerType,
  type BlockReader,
  type Cipher,
  HashloomError,
  type Replica,
  type Replication,
  type ReplicationStatus,
  type Replicator,
  type StoreContext,
} from '@hashloom/interface'
import { parseAddress } from './address.ts'
import { catalogChange, catalogRecord } from './catalog.ts'
import { liveContext } from './context.ts'
import type { Engine } from './engine.ts'
import { checkedBlock } from './log/entries.ts'
import { erase, keptAfter, startRebuild } from './maintenance.ts'
import { accessOf, type Manifest } from './manifest.ts'
import { createReplica } from './replica.ts'
import { Session } from './session.ts'
import { KEPT } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'
import { openSeal } from './storage/tables.ts'
import type { Transaction } from './transaction.ts'
import { logKeyError, unlockLog } from './unlock.ts'

/** A database that an access controller keeps. */
export interface Dependency {
  readonly database: OpenDatabase
  readonly session: Session
  release(): Promise<void>
}

export interface StartOptions extends AbortOptions {
  readonly manifestBytes: Uint8Array
  readonly access: AccessControllerType
  readonly cipher: Cipher | undefined
  readonly blocks: BlockReader
  /** Whether an access controller is opening it, and not a user. */
  readonly internal: boolean
  openDependency(address: string, options?: AbortOptions): Promise<Dependency>
}

/** The life of an open database: its access controller, its place in the repository, and its replication. */
export class OpenDatabase {
  readonly engine: Engine
  readonly manifest: Manifest
  /** The manifest, and the blocks of the access controller. */
  readonly #fixed = new Map<string, Uint8Array>()
  readonly #dependencies = new Map<string, Dependency>()
  #replication: Promise<Replication> | undefined

  constructor(engine: Engine, manifest: Manifest) {
    this.engine = engine
    this.manifest = manifest
  }

  /** Nothing is stored until all that defines the database has been found sound. */
  async start({
    manifestBytes,
    access,
    cipher,
    blocks,
    internal,
    signal,
    openDependency,
  }: StartOptions): Promise<void> {
    const { engine } = this
    const { address, committer } = engine
    const { hash } = accessOf(this.manifest)
    const load = async (hash: string, options: AbortOptions = { signal }): Promise<unknown> => {
      const bytes = await checkedBlock(blocks, hash, options)
      this.#fixed.set(hash, bytes)
      return decodeValue(bytes, { name: `the access list of ${address}` })
    }
    const open = async (other: string, options: AbortOptions = { signal }): Promise<StoreContext> => {
      const dependency = this.#dependencies.get(other) ?? (await openDependency(other, options))
      this.#dependencies.set(other, dependency)
      return liveContext(dependency.session, dependency.database.manifest.meta)
    }
    let started = false
    const retry = (): void => void (started && engine.background(engine.intake.retry()))
    this.#fixed.set(parseAddress(address).hash, manifestBytes)
    engine.source.cipher = cipher
    engine.guard.controller = await access.open(
      { address, hash, settings: await load(hash), load, open, retry },
      { signal },
    )

    for (;;) {
      const { result: seal } = await committer.commit(async (tx) => {
        if (tx.state.phase === 'drop') return undefined
        if (tx.state.revision === 0) await this.#establish(tx, internal)
        return unlockLog(tx, address, cipher)
      })
      if (seal === undefined) await erase(committer, { resume: true })
      else {
        engine.logSeal = seal
        break
      }
    }
    started = true
    await engine.start()
  }

  /** Puts the database on the list, unless it is there already as it should be. */
  async list(internal: boolean): Promise<void> {
    const { datastore } = this.engine.repository
    const record = await catalogRecord(datastore, this.engine.address).catch(() => undefined)
    if (record !== undefined && (internal || !record.internal)) return
    await this.engine.transact(async (tx) => this.#describe(tx, internal))
  }

  /** A later handle has to prove that it has the whole-entry key too. */
  async checkCipher(cipher: Cipher | undefined): Promise<void> {
    const { rows, address, source } = this.engine
    if (cipher === source.cipher) return
    const state = await this.engine.state()
    if ((await openSeal(rows, state.logKey, cipher)) === undefined) throw logKeyError(address, state, cipher)
  }

  replica(check: () => void): Replica {
    return createReplica(this.engine, new Set(this.#fixed.keys()), check)
  }

  contextOf(address: string, { identity, check }: Session): StoreContext {
    const dependency = this.#dependencies.get(address)
    if (dependency === undefined) throw new HashloomError('ERR_INVALID', `the controller has not opened ${address}`)
    check()
    const { engine, lens, reader } = dependency.session
    return liveContext(new Session(engine, lens, {}, identity, reader.log), dependency.database.manifest.meta)
  }

  async replicate(replicator: Replicator): Promise<void> {
    for (const { database } of this.#dependencies.values()) await database.replicate(replicator)
    this.#replication ??= (async () => replicator(this.replica(() => this.engine.closing.throwIfAborted())))()
    await this.#replication.catch((error) => {
      this.#replication = undefined
      throw error
    })
  }

  async synced(options?: AbortOptions): Promise<void> {
    if (this.#replication === undefined) throw new HashloomError('ERR_UNSUPPORTED', this.#offline())
    for (const { database } of this.#dependencies.values()) await database.synced(options)
    await (await this.#replication).synced(options)
  }

  async status(): Promise<ReplicationStatus> {
    if (this.#replication !== undefined) return (await this.#replication).status()
    return { peers: [], pending: (await this.engine.state()).staged, lastError: undefined, reason: this.#offline() }
  }

  async close(): Promise<void> {
    try {
      await (await this.#replication)?.close()
    } finally {
      await this.engine.close()
      await this.engine.guard.controller.close?.()
      for (const dependency of this.#dependencies.values()) await dependency.release()
    }
  }

  #offline(): string {
    return `${this.engine.address} does not replicate: the node has no network, or it was opened with sync: false`
  }

  async #establish(tx: Transaction, internal: boolean): Promise<void> {
    const { address, repository } = this.engine
    // Without a state row, whatever else is found is what remains of a damaged index. The kept blocks are the truth.
    let remains = (await keysOf(tx.rows.scan('', { limit: 1 }))).length > 0
    for await (const _ of keptAfter(repository.datastore, address, KEPT.entries)) {
      remains = true
      break
    }
    if (remains) startRebuild(tx)
    this.#describe(tx, internal)
  }

  #describe(tx: Transaction, internal: boolean): void {
    const { name, type } = this.manifest
    const blocks = Array.from(this.#fixed, ([hash, bytes]) => ({ cid: hashToCid(hash), bytes }))
    const uses = [...this.#dependencies.keys()]
    for (const block of blocks) tx.store(block)
    tx.keep(KEPT.manifest, { direct: blocks.map(({ cid }) => cid) })
    tx.change(
      catalogChange({ address: this.engine.address, name, type, access: accessOf(this.manifest).type, uses, internal }),
    )
  }
}
