import type { Trail } from '@hashloom/collection'
import { hasCode } from '@hashloom/interface'
import type * as Y from 'yjs'
import { anchorsOf } from './anchors.ts'
import { joinUpdates, readUpdate, type Stored } from './updates.ts'

/** A batch is closed at this size, well below that of a block. */
const BATCH_BYTES = 256 * 1024

interface Batch {
  readonly data: Stored
  /** Set while it is being written, and once it has been. */
  writing?: Promise<unknown> | undefined
  landed?: boolean
}

/** Local edits, from when they are made until a read of the trail has given them back. */
export class Outbox {
  readonly #trail: Trail
  /** Updates that are in no batch yet, by the document that made them. */
  readonly #typed = new Map<Y.Doc, Uint8Array[]>()
  #bytes = 0
  #batches: Batch[] = []

  constructor(trail: Trail) {
    this.#trail = trail
  }

  get isSaved(): boolean {
    return this.#typed.size === 0 && this.#batches.every(({ landed }) => landed)
  }

  /** Whether a write has failed, and waits to be made again. */
  get isStuck(): boolean {
    return this.#batches.some(({ writing }) => writing === undefined)
  }

  add(doc: Y.Doc, update: Uint8Array): void {
    if (this.#bytes + update.length > BATCH_BYTES) this.#close()
    if (!this.#typed.get(doc)?.push(update)) this.#typed.set(doc, [update])
    this.#bytes += update.length
  }

  /** All that the trail may not have given back yet. */
  held(): Stored[] {
    this.#close()
    return this.#batches.map(({ data }) => data)
  }

  /** Call it before a read, and what it returns after that read has been taken in. */
  reading(): () => void {
    const landed = new Set(this.#batches.filter(({ landed }) => landed))
    return () => {
      this.#batches = this.#batches.filter((batch) => !landed.has(batch))
    }
  }

  /** Starts the writes at once. A batch that can never be written is given up, and any other that fails is kept. */
  async write(): Promise<void> {
    this.#close()
    for (const batch of this.#batches) {
      batch.writing ??= this.#trail.append(batch.data).then(
        () => (batch.landed = true),
        (error) => {
          batch.writing = undefined
          if (hasCode(error, 'ERR_LIMIT')) this.#batches = this.#batches.filter((other) => other !== batch)
          throw error
        },
      )
    }
    const results = await Promise.allSettled(this.#batches.map(({ writing }) => writing))
    for (const result of results) if (result.status === 'rejected') throw result.reason
  }

  #close(): void {
    for (const [doc, typed] of this.#typed) {
      const updates = typed.map((update) => readUpdate(update))
      this.#batches.push({
        data: [
          joinUpdates(updates),
          anchorsOf(
            doc,
            updates.flatMap(({ structs }) => structs),
          ),
        ],
      })
    }
    this.#typed.clear()
    this.#bytes = 0
  }
}
