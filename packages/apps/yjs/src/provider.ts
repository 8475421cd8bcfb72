import type { Collection, Delta, Trail } from '@hashloom/collection'
import { HashloomError, hasCode } from '@hashloom/interface'
import { Awareness } from 'y-protocols/awareness'
import * as Y from 'yjs'
import { newClient } from './clients.ts'
import { type Audience, shareCursors } from './cursors.ts'
import { yjsFormat } from './format.ts'
import { type Authored, assemble, docOf, type Ledger, updatesOf } from './ledger.ts'
import { Outbox } from './outbox.ts'
import { readStored, type Stored } from './updates.ts'

/** What a provider needs of a database: an open collection has it all. */
export interface TextDatabase extends Pick<Collection, 'trail'>, Audience {
  /** Who signs its writes. */
  readonly identity?: { readonly id: string } | undefined
}

/** What `YjsProvider` takes. */
export interface YjsOptions {
  /** Tells apart several documents of one record. The default is `text`. */
  readonly name?: string | undefined
  /** For how many milliseconds edits gather before they are written as one entry. The default is 500. */
  readonly delay?: number | undefined
}

/** The events of a provider, each with the argument of its listeners. */
export interface YjsEvents {
  /** Updates have stopped counting, so `doc` and `awareness` are new. Bind the editor to them. */
  reset: Y.Doc
  /** `saved` has changed. */
  saved: boolean
  /** A read or a write has failed. Edits that could not be written are tried again at the next change. */
  error: Error
}

/** Keeps a `Y.Doc` in a record of a collection. */
export class YjsProvider {
  /** Resolves when the document holds what this replica has. */
  readonly loaded: Promise<void>
  readonly #db: TextDatabase
  readonly #trail: Trail
  readonly #outbox: Outbox
  readonly #author: string
  /** Names the document in messages to peers. */
  readonly #text: string
  readonly #delay: number
  readonly #listeners: { [Name in keyof YjsEvents]: Set<(value: YjsEvents[Name]) => void> } = {
    reset: new Set(),
    saved: new Set(),
    error: new Set(),
  }
  readonly #stops: (() => void)[] = []
  #doc!: Y.Doc
  #awareness!: Awareness
  #stopCursors = (): void => {}
  /** Undefined until the first read. */
  #ledger: Ledger | undefined
  /** Where the next read goes on. Undefined has it read all. */
  #next: string | undefined
  #reading: Promise<void> | undefined
  #stale = false
  #timer: ReturnType<typeof setTimeout> | undefined
  #saved = true
  #destroyed: Promise<void> | undefined

  /** The record has to exist before anything is saved. What `doc` holds already is added to it. */
  constructor(db: TextDatabase, key: string | number, doc: Y.Doc = new Y.Doc(), options: YjsOptions = {}) {
    const { name = 'text', delay = 500 } = options
    if (typeof db?.trail !== 'function') throw new HashloomError('ERR_INVALID', 'a provider takes an open collection')
    if (!(doc instanceof Y.Doc))
      throw new HashloomError('ERR_INVALID', 'a provider takes a Y.Doc, of the one copy of yjs')
    if (!(delay >= 0)) throw new HashloomError('ERR_INVALID', 'delay is a number of milliseconds')
    this.#db = db
    this.#trail = db.trail(key, name, yjsFormat)
    this.#outbox = new Outbox(this.#trail)
    this.#author = db.identity?.id ?? ''
    this.#text = JSON.stringify([key, name])
    this.#delay = delay
    this.#adopt(doc)

    const end = (): void => void this.destroy().catch((error) => this.#emit('error', error))
    this.#stops.push(
      this.#trail.onChange(() => this.#wake()),
      this.#trail.onClose(end),
    )
    // A page that is hidden may never run again.
    globalThis.document?.addEventListener('visibilitychange', this.#save)
    this.#stops.push(() => globalThis.document?.removeEventListener('visibilitychange', this.#save))
    this.loaded = this.#wake()
  }

  /** The document. A `reset` replaces it. */
  get doc(): Y.Doc {
    return this.#doc
  }

  /** Cursors and names, for an editor. They go to the members who are connected, and are never stored. */
  get awareness(): Awareness {
    return this.#awareness
  }

  /** Whether every local edit is in this node's repository. */
  get saved(): boolean {
    return this.#saved
  }

  /** The id of the person who wrote under a Yjs client id. Undefined if nothing of it has been stored. */
  authorOf(client: number): string | undefined {
    return this.#ledger?.authorOf(client)
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof YjsEvents>(name: Name, listener: (value: YjsEvents[Name]) => void): () => void {
    this.#listeners[name].add(listener)
    return () => void this.#listeners[name].delete(listener)
  }

  /** Writes the edits so far, and resolves when they are stored and the document has all that this replica has. */
  async flush(): Promise<void> {
    if (this.#destroyed) return this.#destroyed
    if (this.#ledger === undefined) await this.#wake()
    await this.#write()
    await this.#wake()
  }

  /** Writes the edits so far, and lets go of the document. Closing the collection does so too. */
  destroy(): Promise<void> {
    if (this.#destroyed === undefined) {
      // What the trail has already does no harm a second time.
      if (this.#ledger === undefined && !this.#saved) this.#outbox.add(this.#doc, Y.encodeStateAsUpdate(this.#doc))
      this.#destroyed = this.#write()
      for (const stop of this.#stops) stop()
      this.#stopCursors()
    }
    return this.#destroyed
  }

  /** Edits to a document that has been replaced are still saved, since its editor may not have heard yet. */
  #adopt(doc: Y.Doc): void {
    const local = this.#awareness?.getLocalState()
    this.#stopCursors()
    this.#doc = doc
    doc.clientID = newClient(this.#author)
    const awareness = new Awareness(doc)
    this.#awareness = awareness
    if (local) awareness.setLocalState(local)
    // With a password, anyone who knows the address is a peer.
    const stopSharing = this.#trail.hasPassword ? undefined : shareCursors(this.#db, this.#text, awareness)
    this.#stopCursors = () => {
      stopSharing?.()
      awareness.destroy()
    }
    const onUpdate = (update: Uint8Array, origin: unknown): void => {
      if (origin === this) return
      if (this.#ledger !== undefined) this.#typed(doc, update)
      else this.#setSaved(false)
    }
    doc.on('update', onUpdate)
    this.#stops.push(() => doc.off('update', onUpdate))
    if (this.#ledger === undefined) this.#saved = doc.store.clients.size === 0
  }

  #typed(doc: Y.Doc, update: Uint8Array): void {
    this.#outbox.add(doc, update)
    this.#timer ??= setTimeout(this.#save, this.#delay)
    this.#setSaved(false)
  }

  readonly #save = (): void => {
    if (this.#ledger !== undefined) this.#write().catch((error) => this.#emit('error', error))
  }

  async #write(): Promise<void> {
    clearTimeout(this.#timer)
    this.#timer = undefined
    try {
      await this.#outbox.write()
    } catch (error) {
      // The edit has been given up, so the document must not go on showing it.
      if (hasCode(error, 'ERR_LIMIT')) this.#reread()
      throw error
    } finally {
      this.#setSaved(this.#outbox.isSaved)
    }
  }

  #reread(): void {
    this.#next = undefined
    void this.#wake()
  }

  /** Resolves when a read that began after the call has been taken in. */
  #wake(): Promise<void> {
    this.#stale = true
    if (this.#reading === undefined) {
      this.#reading = this.#follow()
      this.#reading.catch((error) => this.#destroyed || this.#emit('error', error))
    }
    return this.#reading
  }

  async #follow(): Promise<void> {
    try {
      do {
        this.#stale = false
        const [after, taken] = [this.#next, this.#outbox.reading()]
        const { deltas, whole, next } = await this.#trail.read(after)
        if (this.#destroyed) return
        const wanted = this.#next === after
        this.#next = undefined
        if (whole) this.#rebuild(deltas)
        const done = whole || deltas.every((delta) => this.#follows(delta))
        if (done) taken()
        if (done && wanted) this.#next = next
        else this.#stale = true
      } while (this.#stale)
      if (this.#outbox.isStuck) this.#timer ??= setTimeout(this.#save, this.#delay)
    } finally {
      this.#reading = undefined
    }
  }

  /** Gives the document a new delta as it is, if that leads to what a rebuild would. */
  #follows({ author, data }: Delta): boolean {
    const update = readStored(data)
    if (update === undefined) return true
    if (!this.#ledger!.follows({ ...update, author })) return false
    try {
      Y.applyUpdate(this.#doc, (data as Stored)[0], this)
      return true
    } catch (error) {
      this.#emit('error', error as Error)
      return false
    }
  }

  #rebuild(deltas: readonly Delta[]): void {
    const updates = updatesOf(deltas)
    const { ledger, doc: stored } = assemble(updates)
    const doc = this.#doc
    if (this.#ledger === undefined && !this.#saved) {
      const own = Y.encodeStateAsUpdate(doc, Y.encodeStateVector(stored))
      if (!Y.equalSnapshots(Y.snapshot(stored), Y.snapshot(docOf(ledger.whole, own)))) this.#typed(doc, own)
      this.#setSaved(this.#outbox.isSaved)
    }
    this.#ledger = ledger
    const held = this.#outbox.held().map((data): Authored => ({ ...readStored(data)!, author: this.#author }))
    const { whole } = held.length > 0 ? assemble([...updates, ...held]).ledger : ledger
    // Yjs cannot take an update back, so the document stays only if adding to it gives the right one.
    if (doc.store.clients.size === 0 || leadsTo(doc, whole)) Y.applyUpdate(doc, whole, this)
    else {
      this.#adopt(docOf(whole))
      this.#emit('reset', this.#doc)
    }
  }

  #setSaved(saved: boolean): void {
    if (saved === this.#saved) return
    this.#saved = saved
    this.#emit('saved', saved)
  }

  #emit<Name extends keyof YjsEvents>(name: Name, value: YjsEvents[Name]): void {
    for (const listener of [...this.#listeners[name]]) listener(value)
  }
}

/** Whether `doc` with this update added is the same as the update alone. */
function leadsTo(doc: Y.Doc, update: Uint8Array): boolean {
  // A new document joins the items that edits have split, so that equal documents give equal bytes.
  const plain = (made: Y.Doc): Uint8Array => Y.encodeStateAsUpdate(docOf(Y.encodeStateAsUpdate(made)))
  try {
    const [added, alone] = [plain(docOf(Y.encodeStateAsUpdate(doc), update)), plain(docOf(update))]
    return added.length === alone.length && added.every((byte, at) => byte === alone[at])
  } catch {
    return false
  }
}
