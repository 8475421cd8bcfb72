import { buffer } from 'node:stream/consumers'
import { HashloomError, messageOf } from '@hashloom/interface'
import { turns, withSignal } from '@hashloom/tasks'
import type { Attributes, Item, Vfs } from '@hashloom/vfs'
import { Errno } from './errno.ts'
import { Overlay } from './overlay.ts'

/** A program cannot be interrupted while it waits for the mount, so content that no peer has must end in an error. */
export const PATIENCE = { timeout: 60_000 }

export interface Opening {
  readonly writes: boolean
  readonly truncates?: boolean
  /** Makes a new file with this mode. */
  readonly mode?: number
}

/** One file, shared by all its descriptors. It shows the version that was opened, and what has been written to that. */
export class OpenFile {
  path: string
  users = 0
  /** It has been deleted, and lasts only until it is closed. */
  unlinked = false
  /** Undefined until it has been opened. */
  attributes: Attributes | undefined
  readonly #vfs: Vfs
  readonly #inTurn = turns()
  #content: Overlay
  #stored: Item | undefined
  /** What the user knows the path to hold, which may be older than what is stored. */
  #known: Item | undefined
  #writers = 0
  #changed = false

  constructor(vfs: Vfs, path: string) {
    this.#vfs = vfs
    this.path = path
    this.#content = this.#overlay(undefined)
  }

  get size(): number {
    return this.#content.size
  }

  #overlay(item: Item | undefined): Overlay {
    return new Overlay(item?.leaf?.size ?? 0, async (offset, length) => {
      try {
        const bytes = await withSignal(PATIENCE, (signal) =>
          buffer(this.#vfs.read(this.path, item!, { offset, length, signal })),
        )
        if (bytes.length < length) throw new Error('it is shorter than its size')
        return bytes
      } catch (cause) {
        // To a program, a missing block is a failed read, and not a missing file.
        throw new HashloomError('ERR_IO', `cannot read ${JSON.stringify(this.path)}: ${messageOf(cause)}`, { cause })
      }
    })
  }

  async #show(item: Item | undefined): Promise<void> {
    const old = this.#content
    this.#content = this.#overlay(item)
    this.#stored = item
    this.attributes = { mode: item?.mode, mtime: item?.mtime }
    await old.close()
  }

  #touch(): void {
    this.#changed = true
    this.attributes = { ...this.attributes, mtime: Date.now() }
  }

  #markRead(): void {
    this.#known = this.#stored
    if (this.#stored !== undefined && !this.unlinked) this.#vfs.markRead(this.path, this.#stored)
  }

  open({ writes, truncates, mode }: Opening): Promise<void> {
    return this.#inTurn(async () => {
      if (writes) await this.#vfs.checkWritable(this.path)
      if (mode !== undefined) {
        await this.#show(undefined)
        this.#known = undefined
        this.attributes = { mode }
        this.#touch()
      } else if (this.#writers === 0 && !this.#changed && !this.unlinked) {
        const item = await withSignal(PATIENCE, (signal) => this.#vfs.stat(this.path, { signal }))
        // The kernel then looks the name up again.
        if (item?.type !== 'file') throw new Errno('ESTALE')
        await this.#show(item)
        this.#known = this.#vfs.known(this.path, item)
      }
      if (!writes) return this.#markRead()
      this.#writers++
      if (!truncates) return
      await this.#content.truncate(0)
      this.#touch()
    })
  }

  read(offset: number, length: number): Promise<Buffer> {
    return this.#inTurn(() => {
      if (this.#content.kept > 0) this.#markRead()
      return this.#content.read(offset, length)
    })
  }

  /** Makes a change to the content, which the next commit stores. */
  change(edit: (content: Overlay) => Promise<void>): Promise<void> {
    return this.#inTurn(() => {
      this.#touch()
      return edit(this.#content)
    })
  }

  setAttributes(given: Attributes): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#changed && !this.unlinked) await this.#vfs.setAttributes(this.path, given)
      this.attributes = { ...this.attributes, ...given }
    })
  }

  commit(): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#changed || this.unlinked) return
      const replaces = this.#content.kept > 0 ? this.#stored : this.#known
      const made = await this.#vfs.write(this.path, () => this.#content.all(), { ...this.attributes, replaces })
      this.#changed = false
      if (made === undefined) return
      this.#known = made
      await this.#show(made)
    })
  }

  /** Deletes the version that is open. One that a peer has written since stays. */
  unlink(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#stored !== undefined && !this.unlinked) await this.#vfs.remove(this.path, { only: this.#stored })
      else await this.#vfs.checkWritable(this.path)
      this.unlinked = true
    })
  }

  /** Undoes an `open` that has succeeded. */
  async release(writes: boolean): Promise<void> {
    // What is written through a memory map can come after the last `close`.
    if (writes) await this.commit().finally(() => this.#writers--)
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#content.close())
  }
}
