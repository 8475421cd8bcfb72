import {
  type AbortOptions,
  type AccessController,
  type Block,
  type BlockReader,
  type Cipher,
  HashloomError,
  type Replication,
  type ReplicationStatus,
  type Replicator,
  type Repository,
  type StoreContext,
  type StoreType,
  type SyncedOptions,
  type UniqueControllerType,
} from '@hashloom/interface'
import type { Signer } from '@hashloom/log/stored'
import { Caller } from '../handles/caller.ts'
import { liveContext } from '../handles/context.ts'
import type { Opened } from '../handles/handle.ts'
import type { DatabaseSync } from '../handles/orbitdb.ts'
import type { IndexedController } from '../indexing/hosted.ts'
import { type IndexedLog, openIndexedLog } from '../indexing/indexed-log.ts'
import type { DatabaseLogOptions } from '../indexing/pruner.ts'
import { type CatalogRecord, catalogChange, catalogRecord, namePrefix } from '../manifest/catalog.ts'
import { accessOf, type Manifest } from '../manifest/manifest.ts'
import { openController } from './access.ts'

/** One caller's hold on an open database. */
export interface Connection {
  readonly opened: OpenDatabase
  readonly caller: Caller
  release(): Promise<void>
}

export interface StartOptions extends AbortOptions {
  readonly repository: Repository
  /** What the logs of all databases in the repository are opened with. */
  readonly logOptions: Omit<DatabaseLogOptions, 'id'>
  readonly address: string
  readonly manifest: Manifest
  readonly manifestBlock: Block
  readonly access: UniqueControllerType
  /** Undefined if the caller does not know the store type. */
  readonly type: StoreType | undefined
  /** For whole entries. */
  readonly cipher: Cipher | undefined
  readonly blocks: BlockReader
  /** Whether to leave a new database off `list()`. */
  readonly unlisted: boolean
  /** Opens a database that the access controller keeps. */
  connect(address: string, options: AbortOptions): Promise<Connection>
}

/** The databases that an access controller has opened, by address. */
type Dependencies = Map<string, Connection>

/** A listener or a keeper, which outlasts `sync.stop()`. */
interface Attachment {
  add(running: Replication): (() => void) | undefined
  remove: (() => void) | undefined
}

/** What all handles of a database share: its log, the databases that its access controller keeps, and its replication. */
export class OpenDatabase implements Opened {
  readonly manifest: Manifest
  readonly indexed: IndexedLog
  readonly #options: StartOptions
  readonly #dependencies: Dependencies
  readonly #peers = new Set<string>()
  #replication: Promise<Replication> | undefined
  #running: Replication | undefined
  readonly #attachments = new Set<Attachment>()
  /** Settles when the replication that was last stopped has closed. */
  #stopped: Promise<unknown> = Promise.resolve()

  private constructor(options: StartOptions, indexed: IndexedLog, dependencies: Dependencies) {
    this.manifest = options.manifest
    this.indexed = indexed
    this.#options = options
    this.#dependencies = dependencies
    indexed.log.observe({
      event: (name, ...[peer]) => {
        if (name === 'join' && this.#replication !== undefined) this.#peers.add(peer as string)
        else if (name === 'leave') this.#peers.delete(peer as string)
      },
    })
  }

  /** Opens the access controller and then the log, so nothing is stored until all that defines the database is sound. */
  static async start(options: StartOptions): Promise<OpenDatabase> {
    const { repository, address, manifest, blocks, signal } = options
    const dependencies: Dependencies = new Map()
    let controller: AccessController | undefined
    let indexed: IndexedLog | undefined
    async function open(other: string, abort: AbortOptions): Promise<StoreContext> {
      const dependency = dependencies.get(other) ?? (await options.connect(other, abort))
      dependencies.set(other, dependency)
      return liveContext(dependency.caller, dependency.opened.manifest.meta)
    }
    try {
      const { hash } = accessOf(manifest)
      const retry = (): void => indexed?.log.retry()
      const access = await openController(options.access, { address, hash, blocks, open, retry, signal })
      controller = access.controller
      const scope = access.private ? (controller as IndexedController).enterScope : undefined
      if (access.private && !scope) {
        throw new HashloomError('ERR_UNSUPPORTED', `${address} is private, so its access controller has to be hosted()`)
      }
      indexed = await openIndexedLog(repository, controller, {
        ...options.logOptions,
        id: address,
        scope,
        hashloomOnly: options.type?.hashloomOnly || controller.hashloomOnly,
        encryption: { replication: options.cipher },
        definition: {
          blocks: [options.manifestBlock, ...access.blocks],
          changes: [
            catalogChange(recordOf(options, dependencies, options.unlisted)),
            ...(options.access.locate ? [{ key: namePrefix(manifest.name) + address, value: new Uint8Array() }] : []),
          ],
        },
      })
      return new OpenDatabase(options, indexed, dependencies)
    } catch (error) {
      await closeAccess(controller, dependencies)
      throw error
    }
  }

  /** Puts the database in the catalog, unless it is there already as it should be. */
  async list(unlisted: boolean): Promise<void> {
    const { repository, address } = this.#options
    const stored = await catalogRecord(repository.datastore, address).catch(() => undefined)
    if (stored !== undefined && (unlisted || !stored.internal)) return
    const change = catalogChange(recordOf(this.#options, this.#dependencies, unlisted))
    await this.indexed.log.transact(async (commit) => commit.change(change))
  }

  dependency(address: string, identity: Signer): StoreContext {
    const found = this.#dependencies.get(address)
    if (found === undefined) throw new HashloomError('ERR_INVALID', `the controller has not opened ${address}`)
    return liveContext(new Caller(found.opened.indexed, found.caller.interpreter, identity), found.opened.manifest.meta)
  }

  /** Starts replication, unless it runs already. */
  async replicate(replicator: Replicator): Promise<void> {
    for (const { opened } of this.#dependencies.values()) await opened.replicate(replicator)
    this.#replication ??= this.#stopped.then(async () => {
      const running = await replicator(this.indexed.log, this.indexed.controller.replication)
      for (const attachment of this.#attachments) attachment.remove = attachment.add(running)
      this.#running = running
      return running
    })
    await this.#replication.catch((error) => {
      this.#replication = undefined
      throw error
    })
  }

  /** What handles give as `db.sync`. */
  syncWith(replicator: Replicator | undefined): DatabaseSync {
    return {
      peers: this.#peers,
      start: async () => {
        if (replicator === undefined) throw new HashloomError('ERR_UNSUPPORTED', this.#offline())
        await this.replicate(replicator)
      },
      stop: () => this.#stop(true),
      keep: (keeper) => this.#attach((running) => running.keep?.(keeper)),
      messages: {
        list: () => this.#running?.peers?.list() ?? [],
        member: async (peer) => this.#running?.peers?.member(peer),
        send: async (peer, kind, data) => this.#running?.peers?.send(peer, kind, data) ?? false,
        listen: (kind, listener) => this.#attach((running) => running.peers?.listen(kind, listener)),
        onChange: (listener) => this.#attach((running) => running.peers?.onChange(listener)),
        refresh: () => this.#running?.peers?.refresh(),
      },
    }
  }

  /** Adds something to the replication that runs, and to each later one. Returns the function that ends this. */
  #attach(add: Attachment['add']): () => void {
    const attachment: Attachment = { add, remove: this.#running && add(this.#running) }
    this.#attachments.add(attachment)
    return () => void (this.#attachments.delete(attachment) && attachment.remove?.())
  }

  async #stop(staysOpen = false): Promise<void> {
    const end = (running: Replication): Promise<void> => (staysOpen && running.stop?.()) || running.close()
    const stopping = Promise.all([this.#replication?.then(end), this.#stopped])
    this.#replication = this.#running = undefined
    this.#peers.clear()
    this.#stopped = stopping.catch(() => {})
    await stopping
  }

  async synced(options?: SyncedOptions): Promise<void> {
    if (this.#replication === undefined) throw new HashloomError('ERR_UNSUPPORTED', this.#offline())
    for (const { opened } of this.#dependencies.values()) await opened.synced(options)
    await (await this.#replication).synced(options)
  }

  async status(): Promise<ReplicationStatus> {
    if (this.#replication !== undefined) return (await this.#replication).status()
    const { staged } = await this.indexed.log.state()
    return { peers: [], pending: staged, lastError: undefined, reason: this.#offline() }
  }

  async close(): Promise<void> {
    try {
      await this.#stop()
    } finally {
      await this.indexed.log.close()
      await closeAccess(this.indexed.controller, this.#dependencies)
    }
  }

  #offline(): string {
    return `${this.#options.address} does not replicate: the node has no network, or it was opened with sync: false, or sync.stop() was called`
  }
}

function recordOf({ address, manifest }: StartOptions, dependencies: Dependencies, internal: boolean): CatalogRecord {
  const { name, type } = manifest
  return { address, name, type, access: accessOf(manifest).type, uses: [...dependencies.keys()], internal }
}

async function closeAccess(controller: AccessController | undefined, dependencies: Dependencies): Promise<void> {
  await controller?.close?.()
  for (const dependency of dependencies.values()) await dependency.release()
}
